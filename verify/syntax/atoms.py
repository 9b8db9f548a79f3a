"""The TeX of what needs no parentheses around it: names, brackets, fractions and applied operators."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction

from verify.syntax import spellings as known
from verify.syntax.tree import ROUND_ABOVE, ROUND_IN_PARENTHESES, SPAN, Name, Node, Number, Op

# How tightly a piece of TeX holds together, from the loosest.
CLAUSE, IMPLICATION, OR, AND, RELATION, SETS, SUM, SIGNED, PRODUCT, POWER, ATOM = range(11)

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
_PLAIN_SCRIPT = re.compile(r"[a-zA-Z0-9]")


def enclose(opener: str, body: str, closer: str) -> str:
    if _TALL.search(body):
        return rf"\left{opener}{body}\right{closer}"
    return f"{opener}{body}{' ' if closer[-1].isalpha() else ''}{closer}"


def script(mark: str, tex: str) -> str:
    return mark + tex if _PLAIN_SCRIPT.fullmatch(tex) else f"{mark}{{{tex}}}"


def is_op(node: Node, *ops: str) -> bool:
    return isinstance(node, Op) and node.op in ops


class Atoms(ABC):
    @abstractmethod
    def tex(self, node: Node, level: int = CLAUSE) -> str:
        """The tree, in parentheses if it holds together less tightly than `level`."""

    def _list(self, nodes: Iterable[Node], level: int = IMPLICATION) -> str:
        return ", ".join(self.tex(node, level) for node in nodes)

    def _conditions(self, nodes: tuple[Node, ...], separator: str) -> str:
        levels = [RELATION] * (len(nodes) - 1) + [CLAUSE if is_op(nodes[-1], "exists") else RELATION]
        return separator.join(map(self.tex, nodes, levels))

    def _name(self, name: Name) -> str:
        text = name.text.replace(r"\bm{", r"\boldsymbol{")
        if not name.below:
            return text
        if name.text.endswith(SPAN):
            return self._name(
                Name(name.text.removesuffix(SPAN), (Op("slice", name.below[:2]), *name.below[2:]))
            )
        for mark, form in ((ROUND_IN_PARENTHESES, "^{{({})}}"), (ROUND_ABOVE, "^{{{}}}")):
            if name.text.endswith(mark):
                rest = Name(name.text.removesuffix(mark), name.below[1:])
                return self._name(rest) + form.format(self.tex(name.below[0]))
        below = self._indices(name.below)
        return f"{{{text}}}{below}" if r"_{\text{" in text or r"_{\star}" in text else text + below

    def _indices(self, nodes: tuple[Node, ...]) -> str:
        if len(nodes) == 1 and isinstance(only := nodes[0], Op | Name):
            if isinstance(only, Name) and only.text.startswith(r"\text{") and not only.below:
                return f"_{{({self.tex(only)})}}"
            if isinstance(only, Op) and only.op == "mul" and not isinstance(only.args[0], Number):
                return "_{" + r" \cdot ".join(self.tex(arg, POWER) for arg in only.args) + "}"
        return script(
            "_", ",".join(self.tex(node, CLAUSE if is_op(node, "slice") else RELATION) for node in nodes)
        )

    def _arguments(self, args: tuple[Node, ...], opener: str = "(", closer: str = ")") -> str:
        if len(args) == 1 and isinstance(given := args[0], Op) and given.op == "given":
            return enclose(opener, r" \mid ".join(map(self.tex, given.args)), closer)
        return enclose(opener, self._list(args, CLAUSE if len(args) == 1 else SETS), closer)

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
            text = enclose(
                _BRACKETS[op][0], self._list(members, CLAUSE if len(members) == 1 else SETS), _BRACKETS[op][1]
            )
            return text + "".join(script("_", self.tex(each)) for each in order)
        if op == "such":
            return enclose(
                r"\{", f"{self.tex(args[0], RELATION)} : {self._conditions(args[1:], ', ')}", r"\}"
            )
        if op in ("max", "min"):
            return f"\\{op}" + self._arguments(args, r"\{", r"\}")
        if op in ("reals", "integers"):
            size = self.tex(args[0])
            dimension = "" if args[0] == Number(Fraction(1)) else script("^", size)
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
            return head + script("_", self.tex(args[0])) + self._arguments(args[1:])
        heads = {"expect": (r"\mathbb{E}", "[", "]"), "prob": (r"\mathbb{P}", "(", ")")}
        heads["variance"] = (r"\operatorname{Var}", "(", ")")
        heads["indicator"] = (r"\mathbb{I}", r"\{", r"\}")
        if op not in heads and op not in known.FUNCTIONS:
            return rf"\operatorname{{{op}}}" + self._arguments(args)
        head, opener, closer = heads.get(op, ("\\" + op, "(", ")"))
        below = "".join(script("_", self.tex(each)) for each in args[1:])
        if op in ("prob", "indicator"):
            return head + below + enclose(opener, self._event(args[0]), closer)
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
