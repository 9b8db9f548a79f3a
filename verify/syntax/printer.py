"""Trees to TeX that reads well and parses back to the same tree."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from verify.syntax import spellings as known
from verify.syntax.atoms import (
    AND,
    ATOM,
    CLAUSE,
    IMPLICATION,
    OR,
    POWER,
    PRODUCT,
    RELATION,
    SETS,
    SIGNED,
    SUM,
    Atoms,
    enclose,
    is_op,
    script,
)
from verify.syntax.binding import bound_names, free_names, walk
from verify.syntax.properties import said
from verify.syntax.tree import Big, Call, Name, Node, Number, Op


def _first(table: dict[str, str]) -> dict[str, str]:
    return {op: spellings.split()[0] for op, spellings in table.items()}


_RELATIONS = _first(known.RELATIONS) | {"law": r"\overset{d}{=}"}
_RELATIONS |= {f"not {op}": rf"\not{{{tex}}}" for op, tex in _RELATIONS.items()}
_IMPLICATIONS = _first(known.IMPLICATIONS)
_SET_OPERATORS = _first(known.SET_OPERATORS) | {"wedge": r"\wedge", "vee": r"\vee"}
_SIGNS = {"neg": "-", "pm": r"\pm ", "mp": r"\mp "}
_WORD = re.compile(r"^\\text(\{[a-zA-Z]+\})(?!\\text)")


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


def _decimal(value: Fraction) -> str | None:
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return None
    digits = str(scaled.numerator).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def _ends_open(node: Node) -> bool:
    """It ends in a big operator's body, which would take in any factor that followed."""
    if isinstance(node, Big):
        return not is_op(node.body, "differential")
    return (
        isinstance(node, Op)
        and node.op in ("mul", "extended", "outside", *_SIGNS)
        and _ends_open(node.args[-1])
    )


class _Printer(Atoms):
    def __init__(self, mark_products: bool) -> None:
        self.mark_products = mark_products

    def tex(self, node: Node, level: int = CLAUSE) -> str:
        text, own = self._piece(node)
        return text if own >= level else enclose("(", text, ")")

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

    def _big(self, node: Big) -> str:
        head = rf"\operatorname*{{{node.op}}}" if node.op.startswith("arg") else "\\" + node.op
        head += script("_", self._conditions(node.below, " : ")) if node.below else ""
        head += script("^", self.tex(node.above)) if node.above is not None else ""
        if isinstance(node.body, Op) and node.body.op == "differential":
            integrand, variable = node.body.args
            return rf"{head} {self.tex(integrand, PRODUCT)} \, \mathrm{{d}} {self.tex(variable)}"
        # Parentheses show that a maximum, unlike a sum, covers each factor.
        whole = node.op != "sum" and is_op(node.body, "mul", "circ", "otimes", "odot")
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
        wide = is_op(
            node, "div", "root", "reals", "integers", "derivative", "expect", "prob", *known.FUNCTIONS
        )
        return enclose("(", self.tex(node), ")") if marked or wide else self.tex(node, ATOM)

    def _postfix(self, node: Op) -> tuple[str, int] | None:
        op, args = node.op, node.args
        if op == "pow":
            bold = isinstance(args[0], Name) and args[0].text.startswith(r"\bm") and args[1] == Name("T")
            exponent = self.tex(args[1])
            indexlike = isinstance(args[0], Name) and (
                is_op(args[1], "tuple") or exponent.startswith(r"\text{")
            )
            base = f"({self.tex(args[0])})" if bold or indexlike else self._base(args[0])
            return base + script("^", f"({exponent})" if exponent.startswith(r"\text{") else exponent), POWER
        if op == "pos":
            return enclose("[", self.tex(args[0]), "]") + "_+", POWER
        if op in ("entry", "sequence", "marked"):
            base = enclose("(", self.tex(args[0]), ")")
            if op == "sequence":
                return base + "".join(map(script, "_^", map(self.tex, args[1:]))), POWER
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
