"""Terms as TeX."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from verify.logic.terms import TRUE, Apply, Bind, Const, Named, Ref, Symbol, Term, conjuncts, walk

_RELATIONS = {"=": "=", "<": "<", "<=": r"\leq"}
_CONSTANTS = {"and": r"\top", "or": r"\bot", "mul": "1", "add": "0", "pi": r"\pi"}
_FORMS = {
    ("div", 2): r"\frac{{{}}}{{{}}}",
    ("abs", 1): r"\left|{}\right|",
    ("floor", 1): r"\lfloor {} \rfloor",
    ("ceil", 1): r"\lceil {} \rceil",
    ("ln", 1): r"\ln({})",
    ("exp", 1): r"\exp({})",
    ("expect", 1): r"\mathbb{{E}}[{}]",
    ("given", 2): r"\mathbb{{E}}[{} \mid \text{{draws up to }} {}]",
    ("if", 3): r"\begin{{cases}} {1} & \text{{if }} {0} \\ {2} & \text{{otherwise}} \end{{cases}}",
    ("gradient", 3): r"\nabla {}({})_{{{}}}",
    ("projection", 3): r"\Pi_{{{}}}({})_{{{}}}",
}
_BIG = {"sum": r"\sum", "prod": r"\prod", "argmax": r"\operatorname{argmax}"}
_SORTS = {
    "int": r"\mathbb{Z}",
    "size": r"\mathbb{Z}_{\geq 1}",
    "real": r"\mathbb{R}",
    "element": r"\text{elements}",
}


class _Level(IntEnum):
    """How tightly a formula holds together."""

    QUANTIFIER = 0
    CONNECTIVE = 1
    RELATION = 2
    SUM = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


class _Printed(NamedTuple):
    text: str
    level: _Level = _Level.ATOM


def tex(term: Term) -> str:
    r"""The term as an author would write it, with defined quantities shown by their names.

    >>> from verify.logic.terms import apply, minus, number
    >>> x = Ref(Symbol("x"))
    >>> print(tex(apply("<=", apply("mul", number(2), minus(x, number(1))), apply("pow", x, number(2)))))
    2 (x - 1) \leq x^{2}
    """
    return Printer().tex(term)


class Printer:
    """An `explicit` printer spells definitions out, and tells apart free symbols of one name by primes."""

    def __init__(self, *, explicit: bool = False) -> None:
        self.explicit = explicit
        self._names: dict[Symbol, str] = {}
        self._bound: dict[Symbol, str] = {}

    def tex(self, term: Term) -> str:
        return self._print(term).text

    def name(self, symbol: Symbol) -> str:
        if symbol in self._bound or not self.explicit:
            return self._bound.get(symbol, symbol.name)
        if symbol not in self._names:
            self._names[symbol] = _primed(symbol.name, [*self._names.values(), *self._bound.values()])
        return self._names[symbol]

    def _at(self, level: _Level, term: Term) -> str:
        printed = self._print(term)
        return printed.text if printed.level >= level else f"({printed.text})"

    def _print(self, term: Term) -> _Printed:
        match term:
            case Const(value):
                top = abs(value.numerator)
                size = str(top) if value.denominator == 1 else rf"\frac{{{top}}}{{{value.denominator}}}"
                return _Printed(f"-{size}", _Level.SUM) if value < 0 else _Printed(size)
            case Named(name, value):
                return self._print(value) if self.explicit else _Printed(name)
            case Ref(symbol, args):
                return self._reference(symbol, args)
            case Bind():
                return self._binder(term)
        return self._logical(term) or self._arithmetic(term)

    def _reference(self, symbol: Symbol, args: Sequence[Term]) -> _Printed:
        count = next((k for k, arg in enumerate(args) if not _is_index(arg)), len(args))
        text = self.name(symbol)
        if count:
            text = f"{_grouped(text, '_')}_{{{','.join(map(self.tex, args[:count]))}}}"
        return _Printed(f"{text}({', '.join(map(self.tex, args[count:]))})" if args[count:] else text)

    def _logical(self, term: Apply) -> _Printed | None:
        match term.op, term.args:
            case (("=" | "<" | "<="), (left, right)):
                sides = (self._at(_Level.SUM, left), self._at(_Level.SUM, right))
                return _Printed(f" {_RELATIONS[term.op]} ".join(sides), _Level.RELATION)
            case "not", (Apply("=", (left, right)),):
                return _Printed(
                    rf"{self._at(_Level.SUM, left)} \neq {self._at(_Level.SUM, right)}", _Level.RELATION
                )
            case "not", (inner,):
                return _Printed(rf"\neg {self._at(_Level.ATOM, inner)}", _Level.RELATION)
            case "or", (Apply("not", (premise,)), conclusion):
                parts = [self._at(_Level.RELATION, part) for part in (premise, conclusion)]
                return _Printed(r" \Rightarrow ".join(parts), _Level.CONNECTIVE)
            case (("and" | "or"), (_, *_)):
                parts = [self._at(_Level.RELATION, part) for part in term.args]
                return _Printed(rf" \l{term.op} ".join(parts), _Level.CONNECTIVE)
        return None

    def _arithmetic(self, term: Apply) -> _Printed:
        match term.op, term.args:
            case op, () if op in _CONSTANTS:
                return _Printed(_CONSTANTS[op])
            case (("add" | "mul"), (only,)):
                return self._print(only)
            case "add", (first, *rest):
                signed = (self._at(_Level.SUM, part) for part in rest)
                tail = (f" - {text[1:]}" if text.startswith("-") else f" + {text}" for text in signed)
                return _Printed(self._at(_Level.SUM, first) + "".join(tail), _Level.SUM)
            case "mul", (Const(value), *factors) if value < 0:
                size = factors if value == -1 else [Const(-value), *factors]
                return _Printed(f"-{self._product(size)}", _Level.SUM)
            case "mul", factors:
                return _Printed(self._product(factors), _Level.PRODUCT)
            case "pow", (base, exponent):
                return self._power(base, exponent)
            case "if", (condition, Const(one), Const(zero)) if one == 1 and not zero:
                return _Printed(rf"\mathbf{{1}}[{self.tex(condition)}]")
        operands = [self.tex(arg) for arg in term.args]
        if form := _FORMS.get((term.op, len(operands))):
            return _Printed(form.format(*operands))
        if term.op in ("max", "min"):
            return _Printed(rf"\{term.op}\{{{', '.join(operands)}\}}")
        return _Printed(rf"\text{{{term.op}}}({', '.join(operands)})")

    def _product(self, factors: Sequence[Term]) -> str:
        first, *rest = (self._at(_Level.PRODUCT, factor) for factor in factors)
        return first + "".join(rf" \cdot {text}" if text[:1].isdigit() else f" {text}" for text in rest)

    def _power(self, base: Term, exponent: Term) -> _Printed:
        if isinstance(exponent, Const) and 2 * exponent.value == 1:
            return _Printed(rf"\sqrt{{{self.tex(base)}}}")
        text = self._at(_Level.ATOM, base)
        text = f"({text})" if text.startswith(r"\frac") else _grouped(text, "^")
        return _Printed(f"{text}^{{{self.tex(exponent)}}}", _Level.POWER)

    def _binder(self, term: Bind) -> _Printed:
        low, high = (self.tex(limit) if limit else "" for limit in (term.low, term.high))
        inside = (
            part.symbol for part in walk(term) if isinstance(part, Ref) and part.symbol != term.variable
        )
        taken = [
            self.name(symbol) for symbol in inside if symbol.name == term.variable.name and not symbol.serial
        ]
        outer = self._bound
        plain = "k" if term.variable.name.startswith("#") else term.variable.name
        name = _primed(plain, [*taken, *outer.values()])
        self._bound = {**outer, term.variable: name}
        try:
            return self._bound_form(term, name, low, high)
        finally:
            self._bound = outer

    def _bound_form(self, term: Bind, name: str, low: str, high: str) -> _Printed:
        guards = [self._at(_Level.RELATION, guard) for guard in conjuncts(term.guard)]
        if term.variable.sort == "vector":
            scope = rf"{name} \in \mathbb{{R}}^{{{high}}}"
        else:
            everywhere = rf"{name} \in {_SORTS.get(term.variable.sort, term.variable.sort)}"
            scope = rf"{low} \leq {name} \leq {high}" if low else everywhere
        scope, body = r",\ ".join((scope, *guards)), self.tex(term.body)
        if term.op in _BIG:
            limits = f"_{{{name}={low}}}^{{{high}}}" if low and not guards else f"_{{{scope}}}"
            return _Printed(f"{_BIG[term.op]}{limits} {self._at(_Level.PRODUCT, term.body)}", _Level.SUM)
        if term.op in ("forall", "exists"):
            return _Printed(rf"\{term.op}\, {scope}: {body}", _Level.QUANTIFIER)
        whole = None if self.explicit else self._whole_vector(term)
        vector = whole or f"({body})_{{{scope}}}"
        forms = {
            "norm": rf"\|{vector}\|",
            "vector": vector,
            "draw": rf"\mathbb{{E}}_{{\text{{fresh draw }} {name}}}[{body}]",
            "function": rf"({scope} \mapsto {body})",
            "set": rf"\{{{scope} : {body}\}}",
        }
        return _Printed(forms[term.op])

    def _whole_vector(self, term: Bind) -> str | None:
        """A vector without its coordinate, if that only subscripts symbols that are added and scaled."""
        if term.op not in ("norm", "vector") or term.guard != TRUE:
            return None
        plain = _without(Ref(term.variable), term.body)
        return None if plain is None or plain == term.body else self.tex(plain)


def _without(index: Ref, term: Term) -> Term | None:
    if index not in walk(term):
        return term
    if isinstance(term, Ref) and index in term.args:
        rest = Ref(term.symbol, tuple(arg for arg in term.args if arg != index))
        return None if index in walk(rest) else rest
    if isinstance(term, Apply) and term.op == "gradient" and term.args[2] == index:
        called = term.args[0].body if isinstance(term.args[0], Bind) else None
        if isinstance(called, Ref):
            return Ref(Symbol(rf"\nabla {called.symbol.name}"), (*called.args[:-1], term.args[1]))
    if isinstance(term, Apply) and term.op in ("add", "mul", "div"):
        parts = [_without(index, arg) for arg in term.args]
        return None if None in parts else Apply(term.op, tuple(filter(None, parts)))
    return None


def _is_index(term: Term) -> bool:
    parts = list(walk(term))
    whole = all(part.symbol.sort in ("int", "size") for part in parts if isinstance(part, Ref))
    return whole and not any(isinstance(part, Bind) for part in parts)


def _grouped(text: str, script: str) -> str:
    return f"{{{text}}}" if script in text or (script == "^" and "'" in text) else text


def _primed(name: str, taken: Sequence[str]) -> str:
    while name in taken:
        name += "'"
    return name
