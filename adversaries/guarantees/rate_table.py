"""Read a table that sets a paper's rates beside earlier ones. It is found by its shape, not its words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from verify.latex.document import Block, Table
from verify.logic.terms import Const, Operator, Term, apply, negative, number
from verify.syntax.parser import parse_formula
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Number, Op

_SAME: tuple[Operator, ...] = ("add", "mul", "div", "pow", "ln", "exp", "max", "min", "=", "<", "<=")


@dataclass(frozen=True)
class Entry:
    """A cell with one formula. `tree` is None if it was not read."""

    source: str
    start: int
    tree: Node | None
    problem: str


@dataclass(frozen=True)
class Row:
    """A quantity, a case of the parameters, and the entries for it."""

    #: The TeX of the formulas that name the quantity.
    heading: str
    case: Term
    case_tex: str
    #: The case is an equation, as where the model falls back to the earlier one.
    is_boundary: bool
    ours: Entry
    baseline: Entry | None


def rows(table: Table, symbols: Mapping[str, Term]) -> list[Row]:
    """The rows that have a heading, then a condition on the parameters, then entries.

    The paper's own column is the fullest, and among equals the last. The baseline is the nearest other.
    """
    found = []
    for cells in table.rows:
        trees = [_tree(cell)[0] for cell in cells]
        for column, tree in enumerate(trees):
            is_relation = isinstance(tree, Op) and tree.op in ("=", "<", "<=", ">", ">=")
            if is_relation and tree and (case := as_term(tree, symbols)):
                heading = " ".join(_heading(math.text) for cell in cells[:column] for math in cell.formulas)
                found.append((heading, tree, case, [_entry(cell) for cell in cells[column + 1 :]]))
                break
    width = min((len(entries) for *_, entries in found), default=0)
    columns = sorted(range(width), key=lambda k: (sum(entries[k] is not None for *_, entries in found), k))
    result: list[Row] = []
    for heading, tree, case, entries in found if columns else ():
        heading = heading or (result[-1].heading if result else "")
        baseline = entries[columns[-2]] if width > 1 else None
        if ours := entries[columns[-1]]:
            result.append(
                Row(heading, case, to_tex(tree), isinstance(tree, Op) and tree.op == "=", ours, baseline)
            )
    return result


def _parsed(text: str) -> tuple[Node | None, str]:
    chains = parse_formula(text, lambda name: False)
    if len(chains) != 1 or len(chains[0].links) > 1:
        return None, ""
    trees = tuple(side.tree for side in chains[0].sides if side.tree)
    if len(trees) < len(chains[0].sides):
        return None, next(side.problem for side in chains[0].sides if side.problem)
    return (Op(chains[0].links[0].op, trees) if chains[0].links else trees[0]), ""


def _heading(text: str) -> str:
    tree = _parsed(text)[0]
    return to_tex(tree) if tree else text


def _tree(cell: Block) -> tuple[Node | None, str]:
    return _parsed(cell.formulas[0].text) if len(cell.formulas) == 1 else (None, "")


def _entry(cell: Block) -> Entry | None:
    if not cell.formulas:
        return None
    tree, problem = _tree(cell)
    return Entry(to_tex(tree) if tree else cell.formulas[0].text, cell.formulas[0].start, tree, problem)


def as_term(node: Node, symbols: Mapping[str, Term]) -> Term | None:
    """Arithmetic in the symbols that are given by their TeX; None for anything else."""
    if isinstance(node, Number):
        return Const(node.value)
    if isinstance(node, Name):
        return symbols.get(to_tex(node))
    if not isinstance(node, Op):
        return None
    args = [term for arg in node.args if (term := as_term(arg, symbols))]
    if len(args) < len(node.args):
        return None
    if node.op == "root":
        index = args[1]
        power = (
            Const(1 / index.value)
            if isinstance(index, Const) and index.value
            else apply("div", number(1), index)
        )
        return apply("pow", args[0], power)
    if node.op in (">", ">="):
        return apply("<" if node.op == ">" else "<=", *args[::-1])
    if node.op == "log" and len(args) == 1:
        return apply("ln", *args)
    if node.op == "neg":
        return negative(args[0])
    return next((apply(op, *args) for op in _SAME if op == node.op), None)
