"""Commas, wide spaces and connectives: where one relation of a row ends and the next begins."""

from __future__ import annotations

from verify.syntax.items import ENDS, STARTS, Item, has, problem, split


def trimmed(items: list[Item]) -> list[Item]:
    """Without the punctuation around them."""
    start, end = 0, len(items)
    while end and items[end - 1].kind in ("comma", "stop", "colon", "and", "row"):
        end -= 1
    while start < end and items[start].kind in ("comma", "stop", "and", "row"):
        start += 1
    return items[start:end]


def listed(items: list[Item]) -> list[list[Item]]:
    r"""Relations set apart by commas, `and` or wide spaces. `a, b \in S` and `t = 1, \dots, T` stay whole."""
    runs: list[list[Item]] = [[]]
    for index, item in enumerate(items):
        run = runs[-1]
        full_stop = item.kind == "stop" and any(each.gap for each in items[index + 1 : index + 2])
        if full_stop or item.kind in ("comma", "and") or (item.text == "and" and is_logical(items)):
            runs.append([item])
        elif (item.gap or item.tab) and run and run[-1].kind in ENDS and has(run, "relation"):
            related = has(split(items[index:], "comma", "and")[0], "relation")
            if item.kind in STARTS and related:
                runs.append([Item("comma", ",", item.start, item.start), item])
            elif item.gap and (item.kind in STARTS or (item.kind == "sign" and related)):
                doubt = "two readings: the wide space may or may not end the side"
                run += [problem(doubt, item.start, item.start), item]
            else:
                run.append(item)
        else:
            run.append(item)
    parts: list[list[Item]] = []
    for index, run in enumerate(runs):
        if parts and _belongs_to(parts[-1], runs, index):
            parts[-1] += run
        else:
            parts.append(run[1:] if index else run)
            if index and _may_share_bounds(parts[-2], parts[-1]):
                doubt = "two readings: the comma parts two relations, or both bounds hold for both symbols"
                parts[-2].append(problem(doubt, run[0].start, run[0].end))
    return [part for part in parts if part]


def _belongs_to(part: list[Item], runs: list[list[Item]], index: int) -> bool:
    if not has(part, "relation", "colon"):
        return True
    if has(runs[index], "relation"):
        return False
    nearby = [item for run in runs[index - 1 : index + 2] for item in run[1:2]]
    later = any(has(run, "relation") for run in runs[index:])
    return not later or any(item.text == r"\dots" for item in nearby)


def _may_share_bounds(first: list[Item], second: list[Item]) -> bool:
    r"""`0 \le a, b \le 1`."""
    if len(first) < 3 or len(second) < 3 or second[0].gap or first[-1].text == second[0].text:
        return False
    ascending = {first[-2].text, second[1].text} <= {"<", "<="}
    bounded = all(item.kind in ("number", "sign") for item in first[:-2])
    return ascending and bounded and first[-1].kind == second[0].kind == "name"


def is_logical(items: list[Item]) -> bool:
    r"""`\wedge` joins relations if each part is one; between numbers it is a minimum."""
    parts = split(items, "logic")
    if len(parts) == 1 or any(item.kind == "logic" and item.role == "word" for item in items):
        return len(parts) > 1
    return not has(items, "relation") or all(map(_is_condition, parts))


def _is_condition(items: list[Item]) -> bool:
    grouped = len(items) == 1 and items[0].is_group("()") and _is_condition(items[0].content)
    return grouped or has(items, "relation", "implies", "not", "exists", "forall")
