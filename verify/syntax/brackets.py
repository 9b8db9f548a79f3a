"""Pair brackets and bars into groups. What finds no partner stays as it is, and spoils only its own side."""

from __future__ import annotations

from verify.syntax.decorations import join_names
from verify.syntax.items import ENDS, STARTS, Item, has, problem

_PAIRS = frozenset({"()", "[]", "{}", "<>", "⌊⌋", "⌈⌉"})
_INTERVALS = frozenset({"(]", "[)"})
#: No absolute value or norm reaches across one of these.
_BARRIERS = frozenset({"relation", "implies", "comma", "colon", "mid", "forall", "exists", "if", "and"})
#: Beside these, invisible braces around a sum make no difference.
_LOOSE = _BARRIERS | {"row", "stop", "logic", "prose", "open", "close"}
_MAX_BAR_CHOICES = 2000


def arrange(items: list[Item]) -> list[Item]:
    """The items with invisible braces dissolved, and with every pair of delimiters made a group."""
    kinds = {item.kind for item in items}
    if "brace" in kinds:
        items = _dissolve(items)
    elif "open" not in kinds and "bar" not in kinds and "close" not in kinds:
        return items
    if "comma" in kinds:
        _turn_brackets(items)
    stack: list[tuple[Item, list[Item]]] = []
    current: list[Item] = []
    for item in items:
        if item.kind == "open":
            stack.append((item, current))
            current = []
        elif item.kind == "close" and stack and _closes(stack[-1][0].text + item.text, current):
            opener, outer = stack.pop()
            outer.append(_group(opener, _pair_bars(current, enclosed=True), item))
            current = outer
        else:
            current.append(item)
    while stack:
        opener, outer = stack.pop()
        if opener.text == "{" and current and current[0].kind == "environment":
            current[0].text, current[0].start = "cases", opener.start
            current = outer + current
        else:
            current = [*outer, opener, *current]
    return _pair_bars(current, enclosed=False)


def _turn_brackets(items: list[Item]) -> None:
    """Makes parentheses of the outward brackets in `]0, 1[`, which stand where no operand can."""
    for index, item in enumerate(items):
        before = items[index - 1].kind if index else "relation"
        after = items[index + 1].kind if index + 1 < len(items) else "stop"
        starts = before in ("relation", "setop") and index + 4 < len(items)
        ends = before in ENDS | {"close"} and after in _LOOSE - {"open", "prose"} | {"setop"}
        if (item.kind, item.text) == ("close", "]") and starts:
            item.kind, item.text = "open", "("
        elif (item.kind, item.text) == ("open", "[") and ends and has(items[:index], "comma"):
            item.kind, item.text = "close", ")"


def _closes(pair: str, content: list[Item]) -> bool:
    return pair in _PAIRS or (pair in _INTERVALS and sum(item.kind == "comma" for item in content) == 1)


def _group(opener: Item, content: list[Item], closer: Item) -> Item:
    if opener.scripted:
        return problem("an opening bracket has a script", opener.start, closer.end)
    group = Item("group", opener.text + closer.text, opener.start, closer.end, (join_names(content),))
    group.below, group.above, group.primes = closer.below, closer.above, closer.primes
    group.tab, group.gap = opener.tab, opener.gap
    return group


def _dissolve(items: list[Item]) -> list[Item]:
    """Braces do not show, so `2{a+b}` is set as 2a+b. Where that matters they stay, as a `veil`."""
    result: list[Item] = []
    for index, item in enumerate(items):
        if item.kind != "brace":
            result.append(item)
            continue
        content = item.content
        following = items[index + 1] if index + 1 < len(items) else None
        if item.scripted and len(content) == 1 and _takes_scripts(content[0], item):
            result.append(content[0])
        elif item.scripted:
            single = len(content) == 1 or (len(content) == 2 and content[1].is_group("()"))
            item.kind, item.text = "group", "braces" if single else "veil"
            result.append(item)
        elif _hides_a_sum(content, result[-1] if result else None, following):
            item.kind, item.text = "group", "veil"
            result.append(item)
        elif content:
            content[0].tab |= item.tab
            content[0].gap |= item.gap
            if not has(content, "relation", "row"):
                content[0].start, content[-1].end = item.start, item.end
            result += content
    return result


def _takes_scripts(inner: Item, braces: Item) -> bool:
    """Move the scripts of `{x_t}^2` onto x, if their places are free."""
    if (inner.below and braces.below) or (inner.above and (braces.above or braces.primes)):
        return False
    inner.below, inner.above = inner.below or braces.below, inner.above or braces.above
    inner.primes += braces.primes
    inner.start, inner.end, inner.tab, inner.gap = braces.start, braces.end, braces.tab, braces.gap
    return True


def _hides_a_sum(content: list[Item], before: Item | None, after: Item | None) -> bool:
    if not has(content[1:-1], "sign") or has(content, "relation", "open", "close", "bar"):
        return False
    free_before = before is None or before.kind in _LOOSE or before.text == "+" or content[0].kind == "sign"
    free_after = after is None or after.kind in _LOOSE - {"open"} or after.kind == "sign"
    return not (free_before and free_after)


def _pair_bars(items: list[Item], *, enclosed: bool) -> list[Item]:
    if not has(items, "bar"):
        return items
    result: list[Item] = []
    run: list[Item] = []
    for item in items:
        if item.kind in _BARRIERS:
            result += [*_paired(run, enclosed), item]
            run = []
        else:
            run.append(item)
    return result + _paired(run, enclosed)


def _paired(run: list[Item], enclosed: bool) -> list[Item]:
    """Within brackets, one bar that has no partner is a conditioning bar."""
    if not has(run, "bar"):
        return run
    roles = _roles(run, spare=0) or (_roles(run, spare=1) if enclosed else None)
    if roles is None:
        return run
    stack: list[tuple[Item, list[Item]]] = []
    current: list[Item] = []
    for index, item in enumerate(run):
        role, bar = roles.get(index, ("", ""))
        if role == "open":
            item.text = bar
            stack.append((item, current))
            current = []
        elif role == "close":
            item.text = bar
            opener, outer = stack.pop()
            outer.append(_group(opener, current, item))
            current = outer
        elif role == "mid":
            current.append(Item("mid" if bar == "|" else "comma", bar, item.start, item.end))
        elif role != "half":
            current.append(item)
    return _flag_nesting(run, current)


def _roles(run: list[Item], spare: int) -> dict[int, tuple[str, str]] | None:
    """What each bar does. A bar closes as soon as it can, unless the rest then has no reading."""
    bars = [index for index, item in enumerate(run) if item.kind == "bar"]
    Roles = dict[int, tuple[str, str]]
    choices: list[tuple[int, tuple[str, ...], int, Roles]] = [(0, (), spare, {})]
    for _ in range(_MAX_BAR_CHOICES):
        if not choices:
            break
        count, opened, left, roles = choices.pop()
        if count == len(bars):
            if not opened:
                return roles
            continue
        first = bars[count]
        after_operand = first > 0 and (run[first - 1].kind in ENDS or _is_closing(roles, first - 1))
        after_operand |= first > 0 and run[first - 1].text == "cdot" and _is_alone(run, first - 1)
        widths = [(1, run[first].text)] + [(2, "‖")] * _is_doubled(run, first)
        for width, bar in widths:
            last = first + width - 1
            item = run[last]
            opens = not item.scripted and last + 1 < len(run)
            opens = opens and (
                run[last + 1].kind in STARTS | {"sign", "bar", "not"} or run[last + 1].text == "cdot"
            )
            half = ("half", bar)
            if left and opens and after_operand and not opened:
                choices.append((count + width, (), 0, {**roles, last: half, first: ("mid", bar)}))
            if opens and item.role != "close":
                choices.append(
                    (count + width, (*opened, bar), left, {**roles, last: half, first: ("open", bar)})
                )
            if after_operand and opened[-1:] == (bar,) and item.role != "open":
                choices.append(
                    (count + width, opened[:-1], left, {**roles, first: half, last: ("close", bar)})
                )
    return None


def _is_closing(roles: dict[int, tuple[str, str]], index: int) -> bool:
    return index in roles and roles[index][0] == "close"


def _is_alone(run: list[Item], index: int) -> bool:
    return index == 0 or run[index - 1].kind == "bar"


def _is_doubled(run: list[Item], index: int) -> bool:
    """`||`, which may be a norm's bar."""
    if index + 1 == len(run):
        return False
    first, second = run[index], run[index + 1]
    plain = all(bar.kind == "bar" and bar.text == "|" and bar.role == first.role for bar in (first, second))
    return plain and not first.scripted and first.end == second.start


def _flag_nesting(run: list[Item], paired: list[Item]) -> list[Item]:
    """`|a|b|c|` has a second reading that is as natural as the first."""
    plain = {item.start for item in run if item.kind == "bar" and not item.role}
    for left, middle, right in zip(paired, paired[1:], paired[2:], strict=False):
        bare = left.is_group("||") and right.is_group("||") and not left.scripted
        if bare and middle.kind == "name" and {left.start, right.start} <= plain:
            message = r"two readings: (|a|) b (|c|) or |a (|b|) c|; write \lvert and \rvert"
            middle.kind, middle.text = "problem", message
    return paired
