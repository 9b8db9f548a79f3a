"""Trees to TeX that reads well and parses back to the same tree."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from verify.syntax import spellings as known
from verify.syntax.binding import bound_names, free_names, walk
from verify.syntax.properties import said
from verify.syntax.tree import ROUND_ABOVE, ROUND_IN_PARENTHESES, SPAN, Big, Call, Name, Node, Number, Op

# How tightly a piece of TeX holds together, from the loosest.
CLAUSE, IMPLICATION, OR, AND, RELATION, SETS, SUM, SIGNED, PRODUCT, POWER, ATOM = range(11)


def _first(table: dict[str, str]) -> dict[str, str]:
    return {op: spellings.split()[0] for op, spellings in table.items()}


_RELATIONS = _first(known.RELATIONS) | {"law": r"\overset{d}{=}"}
_RELATIONS |= {f"not {op}": rf"\not{{{tex}}}" for op, tex in _RELATIONS.items()}
_IMPLICATIONS = _first(known.IMPLICATIONS)
_SET_OPERATORS = _first(known.SET_OPERATORS) | {"wedge": r"\wedge", "vee": r"\vee"}
_SIGNS = {"neg": "-", "pm": r"\pm ", "mp": r"\mp "}
_BRACKETS = {
    "abs": (r"\lvert ", r"\rvert"),
    "norm": (r"\lVert ", r"\rVert"),
    "floor": (r"\lfloor ", r"\rfloor"),
    "ceil": (r"\lceil ", r"\rceil"),
    "inner": (r"\langle ", r"\rangle"),
    "tuple": ("(", ")"),
    "point": ("(", ")"),
    "set": (r"\{", r"\}"),
    "open-closed": ("(", "]"),
    "closed-open": ("[", ")"),
    **dict.fromkeys(("range", "closed", "list"), ("[", "]")),
}
_TALL = re.compile(r"\\(?:frac|sum|prod|int|binom|begin)(?![a-zA-Z])")
_WORD = re.compile(r"^\\text(\{[a-zA-Z]+\})(?!\\text)")
_PLAIN_SCRIPT = re.compile(r"[a-zA-Z0-9]")


@lru_cache(maxsize=4096)
def to_tex(node: Node, *, mark_products: bool = True) -> str:
    r"""The tree as amsmath TeX.

    A name that multiplies parentheses is followed by `\cdot`, so that it cannot be taken for a function.
    Without `mark_products` it is not, as an author would write it.
    """
    return _Printer(mark_products).tex(node)


def relation_tex(op: str) -> str:
    """The TeX of a link's relation."""
    return _RELATIONS.get(op) or _IMPLICATIONS.get(op) or rf"\mathrel{{\text{{{op}}}}}"


def _enclose(opener: str, body: str, closer: str) -> str:
    if _TALL.search(body):
        return rf"\left{opener}{body}\right{closer}"
    return f"{opener}{body}{' ' if closer[-1].isalpha() else ''}{closer}"


def _script(mark: str, tex: str) -> str:
    return mark + tex if _PLAIN_SCRIPT.fullmatch(tex) else f"{mark}{{{tex}}}"


def _decimal(value: Fraction) -> str | None:
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return None
    digits = str(scaled.numerator).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def _is(node: Node, *ops: str) -> bool:
    return isinstance(node, Op) and node.op in ops


def _ends_open(node: Node) -> bool:
    """It ends in a big operator's body, which would take in any factor that followed."""
    if isinstance(node, Big):
        return not _is(node.body, "differential")
    return (
        isinstance(node, Op)
        and node.op in ("mul", "extended", "outside", *_SIGNS)
        and _ends_open(node.args[-1])
    )


class _Printer:
    def __init__(self, mark_products: bool) -> None:
        self.mark_products = mark_products

    def tex(self, node: Node, level: int = CLAUSE) -> str:
        text, own = self._piece(node)
        return text if own >= level else _enclose("(", text, ")")

    def _list(self, nodes: Iterable[Node], level: int = IMPLICATION) -> str:
        return ", ".join(self.tex(node, level) for node in nodes)

    def _conditions(self, nodes: tuple[Node, ...], separator: str) -> str:
        levels = [RELATION] * (len(nodes) - 1) + [CLAUSE if _is(nodes[-1], "exists") else RELATION]
        return separator.join(map(self.tex, nodes, levels))

    def _piece(self, node: Node) -> tuple[str, int]:
        if isinstance(node, Number):
            fraction = rf"\frac{{{node.value.numerator}}}{{{node.value.denominator}}}"
            return _decimal(node.value) or fraction, ATOM
        if isinstance(node, Name):
            return self._name(node), ATOM
        if isinstance(node, Call):
            brackets = "[]" if node.head.text in ("E", "P") else "()"
            head = _WORD.sub(r"\\operatorname\1", self._name(node.head))
            return head + self._arguments(node.args, *brackets), ATOM
        if isinstance(node, Big):
            return self._big(node), PRODUCT
        if node.op == "reciprocal":
            return self._piece(Op("div", (Number(Fraction(1)), *node.args)))
        if node.op in ("extended", "times", "outside"):
            return self._piece(node.args[0])
        return self._infix(node) or self._postfix(node) or self._clause(node) or (self._closed(node), ATOM)

    def _name(self, name: Name) -> str:
        text = name.text.replace(r"\bm{", r"\boldsymbol{")
        if not name.below:
            return text
        if name.text.endswith(SPAN):
            return self._name(
                Name(name.text.removesuffix(SPAN), (Op("slice", name.below[:2]), *name.below[2:]))
            )
        for mark, script in ((ROUND_IN_PARENTHESES, "^{{({})}}"), (ROUND_ABOVE, "^{{{}}}")):
            if name.text.endswith(mark):
                rest = Name(name.text.removesuffix(mark), name.below[1:])
                return self._name(rest) + script.format(self.tex(name.below[0]))
        below = self._indices(name.below)
        return f"{{{text}}}{below}" if r"_{\text{" in text or r"_{\star}" in text else text + below

    def _indices(self, nodes: tuple[Node, ...]) -> str:
        if len(nodes) == 1 and isinstance(only := nodes[0], Op | Name):
            if isinstance(only, Name) and only.text.startswith(r"\text{") and not only.below:
                return f"_{{({self.tex(only)})}}"
            if isinstance(only, Op) and only.op == "mul" and not isinstance(only.args[0], Number):
                return "_{" + r" \cdot ".join(self.tex(arg, POWER) for arg in only.args) + "}"
        return _script(
            "_", ",".join(self.tex(node, CLAUSE if _is(node, "slice") else RELATION) for node in nodes)
        )

    def _arguments(self, args: tuple[Node, ...], opener: str = "(", closer: str = ")") -> str:
        if len(args) == 1 and isinstance(given := args[0], Op) and given.op == "given":
            return _enclose(opener, r" \mid ".join(map(self.tex, given.args)), closer)
        return _enclose(opener, self._list(args, CLAUSE if len(args) == 1 else SETS), closer)

    def _big(self, node: Big) -> str:
        head = rf"\operatorname*{{{node.op}}}" if node.op.startswith("arg") else "\\" + node.op
        head += _script("_", self._conditions(node.below, " : ")) if node.below else ""
        head += _script("^", self.tex(node.above)) if node.above is not None else ""
        if isinstance(node.body, Op) and node.body.op == "differential":
            integrand, variable = node.body.args
            return rf"{head} {self.tex(integrand, PRODUCT)} \, \mathrm{{d}} {self.tex(variable)}"
        # Parentheses show that a maximum, unlike a sum, covers each factor.
        whole = node.op != "sum" and _is(node.body, "mul", "circ", "otimes", "odot")
        return f"{head} {self.tex(node.body, ATOM if whole else PRODUCT)}"

    def _infix(self, node: Op) -> tuple[str, int] | None:
        op, args = node.op, node.args
        if op == "add":
            return self._sum(args), SUM
        if op in ("mul", "image"):
            return self._product(args), PRODUCT
        if op in _SIGNS:
            return _SIGNS[op] + self.tex(args[0], PRODUCT), SIGNED
        if op in known.OF_EACH and isinstance(args[0], Op) and args[0].op == "tuple":
            return f"{self._list(args[0].args, SETS)} {_RELATIONS[op]} {self.tex(args[1], SETS)}", RELATION
        if op in _RELATIONS:
            return f" {_RELATIONS[op]} ".join(self.tex(arg, SETS) for arg in args), RELATION
        if op in _SET_OPERATORS:
            return f" {_SET_OPERATORS[op]} ".join(self.tex(arg, SUM) for arg in args), SETS
        if op in ("circ", "otimes", "odot"):
            return f" \\{op} ".join(self.tex(arg, POWER) for arg in args), SIGNED
        if op in _IMPLICATIONS:
            return f" {_IMPLICATIONS[op]} ".join(self.tex(arg, OR) for arg in args), IMPLICATION
        if op == "and" and (chain := self._chain(args)):
            return chain, RELATION
        if op in ("and", "or") and args:
            return f" \\l{op} ".join(self.tex(arg, RELATION) for arg in args), AND if op == "and" else OR
        return (rf"\lnot {self.tex(args[0], POWER)}", RELATION) if op == "not" else None

    def _sum(self, terms: tuple[Node, ...]) -> str:
        text = ""
        for index, term in enumerate(terms):
            signed = isinstance(term, Op) and term.op in _SIGNS
            sign, body = (
                (_SIGNS[term.op].strip(), term.args[0]) if isinstance(term, Op) and signed else ("+", term)
            )
            level = PRODUCT
            if _ends_open(body):
                bound = {
                    name for big in walk(body) if isinstance(big, Big) for name in bound_names(big.below)
                }
                level = ATOM if any(bound & free_names(later) for later in terms[index + 1 :]) else level
            lead = f" {sign} " if index else "" if sign == "+" else sign + " " * (sign != "-")
            text += lead + self.tex(body, level)
        return text

    def _product(self, factors: tuple[Node, ...]) -> str:
        text = ""
        for index, factor in enumerate(factors):
            last = index == len(factors) - 1
            if isinstance(factor, Op) and factor.op == "times":
                text += rf" \times {self.tex(factor.args[0], POWER)}"
                continue
            piece = self.tex(factor, PRODUCT if last and isinstance(factor, Big) else POWER)
            if index:
                text += r" \cdot " if self._needs_dot(factors[index - 1], factor, piece) else " "
            text += piece
        return text

    def _needs_dot(self, before: Node, factor: Node, piece: str) -> bool:
        while isinstance(before, Op) and before.op == "pow":
            before = before.args[0]
        if piece[0].isdigit() or (isinstance(before, Number) and re.match(r"\\frac\{\d+\}\{\d+\}", piece)):
            return True
        if not isinstance(before, Name):
            return False
        bracket = piece.removeprefix(r"\left").startswith(("(", "[", r"\{"))
        operator = before.text.startswith((r"\mathbb", r"\nabla", r"\Pi")) or before.text.endswith("-}")
        return operator or (bracket and self.mark_products)

    def _chain(self, links: tuple[Node, ...]) -> str | None:
        text, previous = "", None
        for link in links:
            if not isinstance(link, Op) or link.op not in _RELATIONS or previous not in (None, link.args[0]):
                return None
            text = text or self.tex(link.args[0], SETS)
            text += f" {_RELATIONS[link.op]} {self.tex(link.args[1], SETS)}"
            previous = link.args[1]
        return text

    def _base(self, node: Node) -> str:
        """What a script is put on."""
        marked = isinstance(node, Name) and ("^" in node.text or "'" in node.text)
        wide = _is(node, "div", "root", "reals", "integers", "derivative", "expect", "prob", *known.FUNCTIONS)
        return _enclose("(", self.tex(node), ")") if marked or wide else self.tex(node, ATOM)

    def _postfix(self, node: Op) -> tuple[str, int] | None:
        op, args = node.op, node.args
        if op == "pow":
            bold = isinstance(args[0], Name) and args[0].text.startswith(r"\bm") and args[1] == Name("T")
            exponent = self.tex(args[1])
            indexlike = isinstance(args[0], Name) and (
                _is(args[1], "tuple") or exponent.startswith(r"\text{")
            )
            base = f"({self.tex(args[0])})" if bold or indexlike else self._base(args[0])
            return base + _script("^", f"({exponent})" if exponent.startswith(r"\text{") else exponent), POWER
        if op == "pos":
            return _enclose("[", self.tex(args[0]), "]") + "_+", POWER
        if op in ("entry", "sequence", "marked"):
            base = _enclose("(", self.tex(args[0]), ")")
            if op == "sequence":
                return base + "".join(map(_script, "_^", map(self.tex, args[1:]))), POWER
            return base + (self._indices(args[1:]) if op == "entry" else self.tex(args[1])), POWER
        endings = {
            "transpose": r"^\top",
            "factorial": "!",
            "tensor": r"^{{\otimes {}}}",
        }
        if op in endings:
            return self._base(args[0]) + endings[op].format(*map(self.tex, args[1:])), POWER
        if op == "apply":
            return self.tex(args[0]) + self._arguments(args[1:]), POWER
        return None

    def _clause(self, node: Op) -> tuple[str, int] | None:
        op, args = node.op, node.args
        if op in ("exists", "forall"):
            return f"\\{op} {self._list(args[:-1], OR)} : {self.tex(args[-1], IMPLICATION)}", CLAUSE
        if fact := said(node):
            words = fact.property + " " * bool(fact.parameters)
            text = rf"{self.tex(fact.subject)} \text{{ is {words}}}{self._list(fact.parameters)}"
            text += rf" \text{{ on }} {self.tex(fact.on)}" if fact.on else ""
            return text + (rf" \text{{ in }} {self.tex(fact.norm)}" if fact.norm else ""), RELATION
        if op == "described":
            return f"{self.tex(args[1])} {self.tex(args[0])}", RELATION
        if op == "maps":
            return r"{} : {} \to {}".format(*(self.tex(arg, SETS) for arg in args)), CLAUSE
        return (":".join(self.tex(arg, SETS) for arg in args), CLAUSE) if op == "slice" else None

    def _closed(self, node: Op) -> str:
        op, args = node.op, node.args
        if op in ("div", "derivative", "binom"):
            return rf"\{'binom' if op == 'binom' else 'frac'}{{{self.tex(args[0])}}}{{{self.tex(args[1])}}}"
        if op == "root":
            index = self.tex(args[1])
            index = "" if index == "2" else f"[{{{index}}}]" if "]" in index else f"[{index}]"
            return rf"\sqrt{index}{{{self.tex(args[0])}}}"
        if op in _BRACKETS:
            members, order = (args[:1], args[1:]) if op == "norm" else (args, ())
            text = _enclose(
                _BRACKETS[op][0], self._list(members, CLAUSE if len(members) == 1 else SETS), _BRACKETS[op][1]
            )
            return text + "".join(_script("_", self.tex(each)) for each in order)
        if op == "such":
            return _enclose(
                r"\{", f"{self.tex(args[0], RELATION)} : {self._conditions(args[1:], ', ')}", r"\}"
            )
        if op in ("max", "min"):
            return f"\\{op}" + self._arguments(args, r"\{", r"\}")
        if op in ("reals", "integers"):
            size = self.tex(args[0])
            dimension = "" if args[0] == Number(Fraction(1)) else _script("^", size)
            sign = "" if args[1] == Name(r"\text{any}") else f"_{{{self.tex(args[1])} 0}}"
            return (r"\mathbb{R}" if op == "reals" else r"\mathbb{Z}") + dimension + sign
        if op in known.ACCENTS.values():
            return f"\\{'overline' if op == 'bar' else op}{{{self.tex(args[0], POWER)}}}"
        return self._environment(node) or self._applied(node)

    def _applied(self, node: Op) -> str:
        op, args = node.op, node.args
        if op == "given":
            return self._arguments((node,))
        if op == "order":
            return self.tex(args[0]) + self._arguments(args[1:])
        if op in ("project", "gradient"):
            head = r"\Pi" if op == "project" else r"\nabla"
            return head + _script("_", self.tex(args[0])) + self._arguments(args[1:])
        heads = {"expect": (r"\mathbb{E}", "[", "]"), "prob": (r"\mathbb{P}", "(", ")")}
        heads["variance"] = (r"\operatorname{Var}", "(", ")")
        heads["indicator"] = (r"\mathbb{I}", r"\{", r"\}")
        if op not in heads and op not in known.FUNCTIONS:
            return rf"\operatorname{{{op}}}" + self._arguments(args)
        head, opener, closer = heads.get(op, ("\\" + op, "(", ")"))
        below = "".join(_script("_", self.tex(each)) for each in args[1:])
        if op in ("prob", "indicator"):
            return head + below + _enclose(opener, self._event(args[0]), closer)
        return head + below + self._arguments(args[:1], opener, closer)

    def _event(self, node: Node) -> str:
        r"""`A \land x > 0` would read as a minimum, so an event that is no relation is set off by commas."""
        if isinstance(node, Op) and node.op == "given":
            return r" \mid ".join(map(self._event, node.args))
        if isinstance(node, Op) and node.op == "and" and not all(isinstance(part, Op) for part in node.args):
            return self._list(node.args)
        return self.tex(node)

    def _environment(self, node: Op) -> str | None:
        args = node.args
        if node.op == "matrix":
            rows = [" & ".join(map(self.tex, row.args)) for row in args if isinstance(row, Op)]
        elif node.op == "subject":
            rows = [self.tex(args[0]), r"\text{s.t. } " + r" \\ ".join(map(self.tex, args[1:]))]
        elif node.op == "cases":
            conditions = [self.tex(condition) for condition in args[1::2]]
            conditions = [tex if tex == r"\text{otherwise}" else rf"\text{{if }} {tex}" for tex in conditions]
            rows = [
                f"{self.tex(value, SETS)} & {tex}" for value, tex in zip(args[::2], conditions, strict=True)
            ]
        else:
            return None
        name = "pmatrix" if node.op == "matrix" else "cases"
        return rf"\begin{{{name}}} " + r" \\ ".join(rows) + rf" \end{{{name}}}"
