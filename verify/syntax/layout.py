"""Cut a formula into chains, by its rows, commas, wide spaces and words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from verify.syntax.items import ENDS, INFIX, STARTS, Item, find, has, problem, spelling, split
from verify.syntax.lists import listed, trimmed
from verify.syntax.remarks import changes_nothing, opens_reason
from verify.syntax.tree import Role

_LINKS = ("relation", "implies")
_ROLES: dict[str, Role] = {"forall": "forall", "if": "if", "where": "where"}
LEFT_OUT = "the dots stand for relations that are not written"
Condition: TypeAlias = tuple[Role, list[Item]]


@dataclass(slots=True)
class Statement:
    """The items of one chain, and its conditions, each with its keyword: `forall`, `if` or `where`."""

    items: list[Item]
    conditions: list[Condition] = field(default_factory=list)
    aside: bool = False


def statements(items: list[Item]) -> list[Statement]:
    found: list[Statement] = []
    asides: list[Statement] = []
    leading: list[Condition] = []
    for whole in split(_with_constraints(items), "row"):
        if found and whole and all(item.text == r"\dots" for item in whole):
            found[-1].conditions.append(("words", [problem(LEFT_OUT, whole[0].start, whole[-1].end)]))
            continue
        row, conditions, aside = _annotations(whole, continues=bool(found))
        asides += aside
        if not (body := trimmed(row)):
            if found and not (whole and whole[-1].kind == "colon"):
                found[-1].conditions += conditions
            else:
                leading += conditions
            continue
        first, *others = _pieces(body, conditions)
        if found and (joint := _joint(found[-1].items, first)) is not None:
            found[-1].items = trimmed(found[-1].items) + joint + first
        else:
            found.append(Statement(first, list(leading)))
        found += [Statement(piece, list(leading)) for piece in others]
        found[-1].conditions += conditions
        for statement in found[-len(others) - 1 : -1]:
            statement.conditions += [_shared(*condition) for condition in conditions]
        if row[-1] is not body[-1]:
            found[-1].items = [*found[-1].items, row[-1]]
    for statement in found:
        statement.items = trimmed(statement.items)
    return (found or [Statement(condition) for _, condition in leading]) + asides


def _shared(keyword: Role, condition: list[Item]) -> Condition:
    """A condition at the end of a row, as it bears on the relations before the last one."""
    if keyword != "if":
        return keyword, condition
    doubt = "two readings: the condition limits every relation of its row, or only the last"
    return keyword, [problem(doubt, condition[0].start, condition[-1].end)]


def _with_constraints(items: list[Item]) -> list[Item]:
    """Make one item of an optimum and all that follows its `s.t.`."""
    at = find(items, ("subject",))
    if at is None or has(items[:at], "exists", "forall"):
        return items
    start = max((index + 1 for index in range(at) if items[index].kind in _LINKS), default=0)
    return [*items[:start], Item("environment", "cases", items[start].start, items[-1].end, (items[start:],))]


def _joint(before: list[Item], row: list[Item]) -> list[Item] | None:
    """What joins a row to the chain before it; None if the row begins a new chain."""
    first, last = row[0], before[-1]
    line_break = [Item("row", "", first.start, first.start)]
    if last.kind in INFIX or last.kind in ("big", "function") or first.kind in INFIX - {"sign"}:
        return line_break
    own = find(row, _LINKS)
    previous = find(before, _LINKS)
    if first.kind != "sign":
        ended = last.kind in ("comma", "stop", "and") or (own is not None and previous is not None)
        return None if ended else line_break
    if own is None or previous is None:
        return line_break
    if not first.tab and any(item.tab for item in row[own : own + 2]):
        return None
    if last.kind in ("comma", "stop"):
        return None
    if first.gap or (first.tab and any(item.tab for item in before[1:])):
        return line_break
    doubt = "two readings: this row continues the side above, or begins a new relation"
    return [problem(doubt, first.start, first.start)]


def _annotations(row: list[Item], continues: bool) -> tuple[list[Item], list[Condition], list[Statement]]:
    """A row's mathematics, its conditions, and the relations that its reasons cite."""
    conditions = [_unknown_words(item.remark, item, item) for item in row if item.remark]
    row = row[1:] if row and row[0].kind == "and" else row
    if continues and _opens_with_reason(row):
        conditions += [] if _is_idle(row[0]) else [_unknown_words("in the margin", row[0], row[0])]
        row = row[1:]
    while row and row[0].kind in ("forall", "if"):
        end = _binder_end(row)
        role: Role = "where" if row[0].kind == "if" else "forall"
        conditions += [(role, part) for part in listed(trimmed(row[1:end]))]
        row = row[end:]
        while row and row[0].kind in ("comma", "colon", "and"):
            row = row[1:]
    start = next((index for index in range(len(row)) if _is_annotation(row, index)), len(row))
    if has(row[:start], "exists"):
        return row, conditions, []
    trailing, asides = _trailing(row[start:])
    return row[:start], conditions + trailing, asides


def _opens_with_reason(row: list[Item]) -> bool:
    r"""`(\text{Jensen}) &\le ...`: words or a relation in the margin, where a left side cannot stand."""
    if len(row) < 3 or row[1].kind != "relation" or row[0].scripted:
        return False
    if not row[0].is_group("()"):
        return row[0].kind == "prose"
    content = row[0].content
    names = all(item.kind == "name" for item in content)
    cites = names and any(item.text.startswith(r"\text{") and changes_nothing(item.text) for item in content)
    worded = cites or (bool(content) and all(item.text.startswith(r"\text{") for item in content))
    return has(content, "relation", "prose") or (worded and row[1].tab)


def _is_idle(item: Item) -> bool:
    parts = item.content if item.kind == "group" else [item]
    return all(_is_words(part) for part in parts) and changes_nothing(" ".join(part.text for part in parts))


def _unknown_words(words: str, first: Item, last: Item) -> Condition:
    shown = words.removeprefix(r"\text{").removesuffix("}")
    message = f"the words \u201c{shown}\u201d may change what is claimed, and are not understood"
    return "words", [problem(message, first.start, last.end)]


def _trailing(rest: list[Item]) -> tuple[list[Condition], list[Statement]]:
    """The conditions and reasons after a row's mathematics."""
    conditions: list[Condition] = []
    asides: list[Statement] = []
    while rest := trimmed(rest):
        head = rest[0]
        if head.kind == "group":
            rest = _unwrapped(head) + rest[1:]
            continue
        end = 1 + len(split(rest[1:], "forall", "if", "prose")[0])
        tail, rest = trimmed(rest[1:end]), rest[end:]
        if head.kind in ("forall", "if"):
            role = _ROLES[head.text] if tail else "words"
            conditions += [(role, part) for part in _condition_parts(head, tail, rest)]
            continue
        reason = opens_reason(head.text)
        if reason:
            asides += [Statement(part, aside=True) for part in listed(tail) if has(part[1:-1], "relation")]
        words = " ".join(item.text for item in (head, *tail) if _is_words(item))
        if not (_is_words(head) and changes_nothing(words) and (reason or all(map(_is_words, tail)))):
            conditions.append(_unknown_words(words or head.text, head, (tail or [head])[-1]))
    return conditions, asides


def _unwrapped(group: Item) -> list[Item]:
    """What a remark in brackets holds. A relation there is a condition, and a tag is nothing."""
    if has(group.content[:1], "forall", "if") or any(map(_is_words, group.content)):
        return group.content
    where = Item("if", "where", group.start, group.start)
    return [where, *group.content] if has(group.content, "relation") else []


def _condition_parts(head: Item, tail: list[Item], rest: list[Item]) -> list[list[Item]]:
    parts = listed(tail)
    if not parts:
        return [[problem("no condition follows these words", head.start, head.end)]]
    again = bool(rest) and rest[0].text == head.text
    if len(parts) > 1 and again and (head.kind == "if" or has(tail, "and")):
        doubt = "two readings: this is one more condition, or a new relation with its own"
        parts[-1] = [problem(doubt, parts[-1][0].start, parts[-1][-1].end)]
    return parts


def _is_words(item: Item) -> bool:
    return item.kind == "prose" or (item.text.startswith(r"\text{") and not item.scripted)


def _is_annotation(row: list[Item], index: int) -> bool:
    item = row[index]
    if item.kind in ("forall", "if", "otherwise"):
        return True
    if item.kind not in ("prose", "name", "group"):
        return False
    following = row[index + 1].kind if index + 1 < len(row) else "stop"
    if following in INFIX or (index and row[index - 1].kind not in ENDS | {"comma", "stop"}):
        return False
    if item.kind == "prose":
        return index > 0 or not has(row, *_LINKS)
    if not index or following not in ("stop", "comma") or item.scripted:
        return False
    apart = item.gap or item.tab
    if item.kind == "name":
        return apart and _is_words(item) and has(row[:index], *_LINKS)
    if not item.is_group("()", "[]") or not item.content:
        return False
    if item.content[0].kind == "prose" and opens_reason(item.content[0].text):
        return True
    tag = spelling(item.content)
    worded = _is_words(item.content[0]) or has(item.content, "relation", "forall", "prose")
    return apart and (worded or tag.isdigit() or tag == "*")


def _binder_end(row: list[Item]) -> int:
    r"""Where the condition that opens a row ends: `\forall i, j \in S: ...`."""
    if (colon := find(row, ("colon",))) is not None:
        return colon
    for index, item in enumerate(row[2:], 2):
        if item.kind in ("forall", "if") or (item.kind == "and" and row[0].kind == "if"):
            return index
        if item.kind in STARTS and row[index - 1].kind in ENDS and (item.gap or item.tab):
            return index
        if item.kind == "comma":
            following = split(row[index + 1 :], "comma", "relation")[0]
            links = sum(each.kind == "relation" for each in row[index:])
            ends = has(row[:index], "relation") or links < 2 or len(following) > 1
            if ends and not _in_range(row, index) and not _lists_variables(row):
                return index
    return len(row)


def _lists_variables(row: list[Item]) -> bool:
    r"""`\forall x, y \in K` claims nothing of `y`, though `\forall t, x_t \in K` does of `x_t`."""
    left, *right = split(row[1:], "relation")
    variables = split(left, "comma")
    if row[0].kind != "forall" or len(right) != 1 or any(len(each) != 1 for each in variables):
        return False
    return not any(_mentions(variables[0][0].text, part) for part in (variables[-1], right[0]))


def _mentions(name: str, items: list[Item]) -> bool:
    return any(
        item.text == name
        or any(_mentions(name, part or []) for part in (*item.parts, item.below, item.above))
        for item in items
    )


def _in_range(row: list[Item], comma: int) -> bool:
    return any(item.text == r"\dots" for item in row[max(comma - 1, 0) : comma + 4])


def _pieces(row: list[Item], conditions: list[Condition]) -> list[list[Item]]:
    r"""The chains that stand side by side in a row. A trailing `i = 1, \dots, n` joins `conditions`."""
    if row[0].kind == "exists" or has(row, "implies") or any(item.text == "or" for item in row):
        return [row]
    pieces = [piece for part in listed(row) for piece in _mappings(part)] or [row]
    while len(pieces) > 1 and _ranges_over_subscript(pieces[-1], pieces[0]):
        conditions.insert(0, ("forall", pieces.pop()))
    return pieces


def _ranges_over_subscript(piece: list[Item], claim: list[Item]) -> bool:
    if len(piece) < 3 or piece[0].kind != "name":
        return False
    enumerated = piece[1].text == "=" and any(item.text == r"\dots" for item in piece) and has(piece, "comma")
    return (enumerated or (piece[0].gap and piece[1].text == "in")) and _is_subscript(piece[0].text, claim)


def _is_subscript(name: str, items: list[Item]) -> bool:
    return any(
        any(each.text == name for each in item.below or ())
        or any(_is_subscript(name, part) for part in item.parts)
        for item in items
    )


def _mappings(items: list[Item]) -> list[list[Item]]:
    r"""`f = (g, h): D \to R` says two things."""
    colon = find(items, ("colon",))
    if colon is None or colon < 3 or items[1].text not in ("=", ":=") or spelling(items).count("to") < 1:
        return [items]
    return [items[:colon], [items[0], *items[colon:]]]
