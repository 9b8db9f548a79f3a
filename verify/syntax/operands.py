"""Items to trees. This is the grammar's lexer: it finds each operand, and knows which names are functions."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction

from lark import Token

from verify.syntax import grammar
from verify.syntax.binding import quantified, shifted
from verify.syntax.enclosures import read_environment, read_group
from verify.syntax.grammar import joined, token
from verify.syntax.items import ENDS, STARTS, Item, Unreadable, find, has, spelling, split, two_readings
from verify.syntax.layout import statements
from verify.syntax.lists import is_logical, listed, trimmed
from verify.syntax.operators import read_big, read_function, read_notation
from verify.syntax.printer import to_tex
from verify.syntax.scripts import ACRONYM, read_name, with_scripts
from verify.syntax.spellings import OF_EACH
from verify.syntax.tree import OPERATORS, ROUND_ABOVE, Call, Name, Node, Number, Op

_TERMINALS = {"sign": "SIGN", "times": "TIMES", "slash": "TIMES", "setop": "SETOP", "not": "NOT"}
_TERMINALS |= {"relation": "RELATION", "implies": "IMPLIES"}
_CLAUSE_MARKS = frozenset({"comma", "colon", "forall", "exists", "if", "and"})
_PLACEHOLDERS = ("cdot", r"\bullet")
_ENGLISH = re.compile(r"\\text\{(?!opt\}|reg\}|alg\})[a-z]{2,}\}")
_STRAY = {
    "open": "this bracket is never closed",
    "close": "this bracket was never opened",
    "bar": "this bar has no partner",
    "mid": "a conditioning bar stands outside brackets",
}


class Reader:
    """Reads runs of items. `at` is always the place to blame if the run is empty."""

    def __init__(self, is_function: Callable[[Name], bool]) -> None:
        self.is_function = is_function

    def read(self, items: list[Item], at: int) -> Node:
        """A side, or what stands in brackets: an expression, a list or a whole clause."""
        if not items:
            raise Unreadable("an operand is missing", at)
        if len(items) == 1 and items[0].text in _PLACEHOLDERS and not items[0].scripted:
            return Name(r"\cdot")
        if len(items) > 1 and find(items, _CLAUSE_MARKS) is not None:
            return self._clause(items)
        return grammar.parse(self._tokens(items), items[-1].end - 1)

    def each(self, items: list[Item], at: int) -> tuple[Node, ...]:
        """The members of a list with commas."""
        return tuple(self.read(part, at) for part in split(items, "comma"))

    def conditions(self, items: list[Item], at: int) -> tuple[Node, ...]:
        r"""The parts between commas and colons, where `i, j \in S` is one."""
        if exists := find(items, ("exists",)):
            return (*self.conditions(trimmed(items[:exists]), at), self._existence(items[exists:]))
        if exists == 0:
            return (self._existence(items),)
        runs = split(items, "colon", "mid", "subject")
        return tuple(self._condition(part, at) for run in runs for part in listed(trimmed(run)) or [[]])

    def _condition(self, items: list[Item], at: int) -> Node:
        r"""Words may say what kind of thing a variable is: `\text{subspace } W \subseteq V`."""
        if len(items) > 1 and items[0].kind == "prose" and items[0].text.replace(" ", "").isalpha():
            return Op("described", (self.read(items[1:], at), Name(rf"\text{{{items[0].text} }}")))
        return self.read(items, at)

    def argument(self, items: list[Item], at: int) -> tuple[Node, ...]:
        """What stands between a function's brackets. A conditioning bar makes it one argument."""
        if (bar := find(items, ("mid",))) is None:
            return (self.read(items, at),) if has(items, "relation") else self.each(items, at)
        return (Op("given", (self.read(items[:bar], at), self.read(items[bar + 1 :], at))),)

    def _clause(self, items: list[Item]) -> Node:
        at = items[0].start
        if items[0].kind == "exists":
            return self._existence(items)
        if (colon := find(items, ("colon",))) is not None and not has(items, "forall", "exists", "if"):
            return self._mapping(items[:colon], items[colon + 1 :], items[colon].start)
        if not has(items, "relation", "implies", "forall", "exists", "if", "and"):
            return Op("tuple", self.each(items, at))
        found = statements(items)
        if len(found) == 1 and len(found[0].items) >= len(items):
            return self._linked(items)
        clauses = []
        for statement in found:
            conditions = [(role, self.read(condition, at)) for role, condition in statement.conditions]
            clauses.append(quantified(self.read(statement.items, at), conditions))
        if not clauses:
            raise Unreadable("an operand is missing", at)
        return joined("and", clauses)

    def _linked(self, items: list[Item]) -> Node:
        r"""Relations whose sides are lists, as in `i, j \in S`, or implications between lists of them."""
        kind = "implies" if has(items, "implies") else "relation"
        links = [item for item in items if item.kind == kind]
        if not links or has(items, "logic") or (kind == "relation" and has(items, "exists", "forall", "if")):
            stray = items[find(items, _CLAUSE_MARKS) or 0]
            raise Unreadable("it is not clear how far this reaches", stray.start)
        sides = [self.read(side, links[0].start) for side in split(items, kind)]
        sides[0] = as_subject(sides[0], split(items, kind)[0], links[0])
        return joined(
            "and", [Op(OPERATORS[link.text], (sides[i], sides[i + 1])) for i, link in enumerate(links)]
        )

    def _existence(self, items: list[Item]) -> Node:
        at = items[0].start
        end = find(items, ("colon", "subject"))
        if end is None:
            commas = [index for index, item in enumerate(items) if item.kind == "comma"]
            end = next(
                (index for index in commas if has(items[:index], "relation") or len(commas) == 1), None
            )
        if end is None:
            raise Unreadable(r"a colon must part \exists and its variable from the condition", at)
        return Op("exists", (self.read(items[1:end], at), self.read(items[end + 1 :], at)))

    def _mapping(self, name: list[Item], rest: list[Item], at: int) -> Node:
        arrow = next(
            (i for i, item in enumerate(rest) if item.kind == "relation" and item.text == "to"), None
        )
        if arrow is not None:
            return Op("maps", tuple(self.read(part, at) for part in (name, rest[:arrow], rest[arrow + 1 :])))
        if has(name + rest, "relation"):
            raise Unreadable("a colon is out of place", at)
        return Op("slice", (self.read(name, at), self.read(rest, at)))

    def _tokens(self, items: list[Item]) -> list[Token]:
        if has(items, "row"):
            items = _without_rows(items)
        tokens = []
        index = 0
        while index < len(items):
            item = items[index]
            if item.kind in STARTS:
                kind, value, index = self._operand(items, index)
                if index < len(items) and isinstance(value, Op):
                    value = as_subject(value, [item], items[index])
                while kind in ("OPERAND", "APPLIED") and has(items[index : index + 1], "factorial"):
                    assert isinstance(value, Node)
                    value, index = with_scripts(self, Op("factorial", (value,)), items[index]), index + 1
            elif item.kind == "logic":
                logical = is_logical(items)
                kind = item.text.upper() if logical else "SETOP"
                value, index = {"and": "wedge", "or": "vee"}[item.text], index + 1
            elif item.kind in _TERMINALS and not item.scripted:
                kind, value, index = _TERMINALS[item.kind], item.text, index + 1
            else:
                message = "an operator has a script" if item.kind in _TERMINALS else "this is out of place"
                raise Unreadable(_STRAY.get(item.kind, message), item.start)
            tokens.append(token(kind, value, item.start))
        return tokens

    def _operand(self, items: list[Item], index: int) -> tuple[str, object, int]:
        """The terminal that begins at `index`, its value, and the index after it."""
        item = items[index]
        following = items[index + 1] if index + 1 < len(items) else None
        if item.kind == "name":
            _refuse_stray_word(items, index)
            return read_notation(self, items, index) or self._name(item, following, index)
        if item.kind == "big":
            return read_big(self, items, index)
        if item.kind == "function":
            return read_function(self, items, index)
        if item.kind == "number" and following is not None:
            _refuse_adjacent_numbers(item, following)
        return "OPERAND", self._plain(item), index + 1

    def _plain(self, item: Item) -> Node:
        if item.kind == "problem":
            raise Unreadable(item.text, item.start)
        if item.kind == "group":
            return read_group(self, item)
        node: Node
        if item.kind == "number":
            node = Number(Fraction(item.text))
        elif item.kind == "command":
            op = "derivative" if _is_derivative(item) else item.text
            node = Op(OPERATORS[op], tuple(self.read(part, item.start) for part in item.parts))
        elif item.kind == "environment":
            node = read_environment(self, item)
        else:
            raise Unreadable(f"the words \u201c{item.text}\u201d stand inside the mathematics", item.start)
        return with_scripts(self, node, item)

    def _name(self, item: Item, following: Item | None, index: int) -> tuple[str, object, int]:
        name, node = read_name(self, item)
        if (
            following is not None
            and following.is_group("()", "[]", "{}")
            and self._applies(item, name, following)
        ):
            args = self.argument(following.content, following.start) if following.content else ()
            if name.below and ACRONYM.fullmatch(letters := spelling(following.content)):
                args = (Name(rf"\text{{{letters}}}"),)
            if isinstance(node, Op) and node.op == "pow" and _is_label(node.args[1]):
                node = name = Name(name.text + ROUND_ABOVE, (node.args[1], *name.below))
            call = Call(name, args) if node is name else Op("apply", (node, *args))
            return "APPLIED", with_scripts(self, call, following), index + 2
        if following is not None and node is name and (entry := self._bracketed_index(name, following)):
            return "OPERAND", with_scripts(self, entry, following), index + 2
        if item.role == "operator" and node is name and following is not None and following.kind in STARTS:
            return "FUNCTION", lambda operand: Call(name, (operand,)), index + 1
        return "OPERAND", node, index + 1

    def _bracketed_index(self, name: Name, group: Item) -> Name | None:
        """`x[i]` is `x_i`: nobody puts one letter in brackets to multiply by it."""
        if not group.is_group("[]") or group.below or len(group.content) not in (1, 3) or group.above:
            return None
        if any(item.kind not in ("name", "number", "sign") or item.scripted for item in group.content):
            return None
        inside = self.read(group.content, group.start)
        if isinstance(inside, Op) and shifted(inside):
            product = to_tex(Op("mul", (name, inside)))
            raise two_readings(to_tex(Name(name.text, (*name.below, inside))), product, group.start)
        return Name(name.text, (*name.below, inside)) if shifted(inside) else None

    def _applies(self, item: Item, name: Name, group: Item) -> bool:
        content = group.content
        if spelling(item.above) == "T" and (has(content, "sign") or item.text == r"\nabla"):
            return False
        if item.role == "operator" or name.text.startswith(r"\nabla ") or name.text.startswith(r"\nabla^"):
            return item.above is None or spelling(item.above) != r"\top"
        if spelling(item.above) == r"\top":
            return False
        if spelling(item.above).isdigit() and has(content, "sign") and name.text not in ("f", "g", "h"):
            return False
        if self.is_function(name) or ("'" in name.text and self.is_function(_unprimed(name))):
            return True
        if group.text == "[]":
            return name.text in ("E", "P") or has(content, "mid", "relation")
        return group.text == "()" and has(content, "comma", "mid", "relation")


def _refuse_stray_word(items: list[Item], index: int) -> None:
    r"""In `a \, \text{minus} \, b` or `0 \, \text{sometimes}`, the word is English, and no factor."""
    item = items[index]
    if not index or item.scripted or item.role or not _ENGLISH.fullmatch(item.text):
        return
    following = items[index + 1] if index + 1 < len(items) else None
    if items[index - 1].kind in ENDS and not (following and following.is_group("()", "[]")):
        raise Unreadable(
            rf"the word {item.text} stands after an operand: if it is a factor, write \cdot", item.start
        )


def as_subject(tree: Node, items: list[Item], relation: Item) -> Node:
    r"""`a, b \in S` speaks of two things, and `(a, b) \in S` of one point."""
    enclosed = len(items) == 1 and items[0].is_group("()") and relation.text in OF_EACH
    return Op("point", tree.args) if enclosed and isinstance(tree, Op) and tree.op == "tuple" else tree


def _is_label(superscript: Node) -> bool:
    r"""On a function, a letter is no power: `V^\pi(s)`, `f^{t+1}(x)`."""
    return (shifted(superscript) or (None, 0))[0] is not None


def _unprimed(name: Name) -> Name:
    return Name(name.text.rstrip("'"), name.below)


def _without_rows(items: list[Item]) -> list[Item]:
    r"""Join the rows of a side. An operator that ends one row may be repeated to begin the next."""
    result: list[Item] = []
    broken = False
    for item in items:
        if item.kind == "row":
            broken = bool(result)
            continue
        if broken and result[-1].kind == item.kind == "sign":
            if result[-1].text != "+":
                once = f"the sign is repeated, as in a {item.text} b,"
                raise two_readings(once, f"both count, as in a {result[-1].text} ({item.text}b)", item.start)
            result.pop()
        elif broken and result[-1].kind == item.kind == "times" and result[-1].text == item.text:
            result.pop()
        elif broken and result[-1].kind in ENDS and item.kind in STARTS:
            raise two_readings("this row multiplies the one above,", "it begins a new formula", item.start)
        result.append(item)
        broken = False
    return result


def _refuse_adjacent_numbers(number: Item, following: Item) -> None:
    r"""`2 3` is set as 23, and `2\frac{1}{2}` may be a mixed number."""
    if number.scripted:
        return
    if following.kind == "number":
        digits = number.text, following.text
        raise two_readings("".join(digits), r" \cdot ".join(digits), following.start)
    if following.kind == "command" and following.text == "div" and number.text.isdigit():
        top, bottom = map(spelling, following.parts)
        if top.isdecimal() and bottom.isdecimal() and int(top[:9]) < int(bottom[:9]):
            fraction = rf"\frac{{{top}}}{{{bottom}}}"
            raise two_readings(
                f"{number.text} + {fraction}", rf"{number.text} \cdot {fraction}", following.start
            )


def _is_derivative(item: Item) -> bool:
    r"""`\frac{dy}{dx}` is no quotient in which d cancels."""
    if item.text != "div" or len(item.parts[1]) != 2 or not item.parts[0]:
        return False
    return item.parts[0][0].text == item.parts[1][0].text in ("d", r"\text{d}", "partial")
