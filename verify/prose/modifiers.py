"""The grammar of what gives a noun a formal meaning: "of $f$", "onto $K$", "with respect to a norm"."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Literal, TypeAlias

from verify.prose.forms import (
    IDLE,
    IT,
    NOTHING,
    ZERO,
    Form,
    atom,
    beside,
    both,
    numbers,
    property_of,
    quality,
    relation,
    rewritten,
    the,
    walk,
)
from verify.prose.lexicon import Noun
from verify.prose.meaning import word
from verify.prose.patterns import means, rule
from verify.prose.phrases import Phrase
from verify.syntax.properties import is_
from verify.syntax.tree import Name, Node, Number, Op, Operator

Tag: TypeAlias = Literal["on", "wrt"]
Value: TypeAlias = tuple[Node, Form]

_WITH_NORM = frozenset(map(word, ("strongly convex", "smooth", "lipschitz", "diameter", "diameter at most")))
WITH_DOMAIN = (_WITH_NORM - {word("diameter"), word("diameter at most")}) | frozenset(
    map(word, ("function", "convex", "concave", "strictly convex", "differentiable", "twice differentiable"))
)
WITH_DOMAIN |= frozenset(
    map(word, ("continuous", "linear", "affine", "values in", "bounded", "bounded above", "bounded below"))
)
WITH_DOMAIN |= frozenset(
    map(word, ("nondecreasing", "nonincreasing", "increasing", "decreasing", "lower semicontinuous"))
)
WITH_DOMAIN |= frozenset(
    map(word, ("minimiser", "maximiser", "infimum", "supremum", "continuous gradient", "norm"))
)
#: What "the NOUN of x" says of the noun's subject.
_OF: dict[str, Callable[[Node], Form]] = {
    "dual norm": lambda norm: quality("dual norm", norm),
    "dual": lambda norm: quality("dual norm", norm),
    "minimizer": lambda f: quality("minimiser", f),
    "maximizer": lambda f: quality("maximiser", f),
    "infimum": lambda f: quality("infimum", f),
    "supremum": lambda f: quality("supremum", f),
    "bregman divergence": lambda f: quality("bregman divergence", f),
    "diameter": lambda holder: atom(is_(holder, "diameter", IT)),
    "subset": lambda holder: relation("subset", holder),
    "mean": lambda x: relation("=", Op("expect", (x,))),
    "expectation": lambda x: relation("=", Op("expect", (x,))),
    **dict.fromkeys(("point", "element", "member"), lambda holder: relation("in", holder)),
}
#: What "its" stands for before each of these.
_OWNERS = {"diameter": "set", "dual norm": "norm", "dual": "norm"}
_OWNERS |= dict.fromkeys(("minimizer", "maximizer", "infimum", "supremum", "bregman divergence"), "function")
_HARMLESS = ("global", "euclidean", "unique", "orthogonal")


def of_functions(tree: Node) -> Node:
    """A function's sign, or its being real, is that of its values."""
    match tree:
        case Op(">" | ">=" as op, (left, right)) if (left, right) == (IT, ZERO):
            return is_(IT, "values in", numbers("reals", ">" if op == ">" else "\\geq"))
        case Op("in", (left, right)) if (left, right) == (IT, numbers("reals")):
            return is_(IT, "values in", right)
    return tree


def qualified(form: Form, tag: Tag, value: Node) -> Form | None:
    """The form with a domain (`on`) or a norm (`wrt`) given to each property that lacks one."""

    def change(tree: Node) -> Node:
        tree = of_functions(tree) if tag == "on" else tree
        if not isinstance(tree, Op) or tree.op != "is" or IT not in tree.args:
            return tree
        given = {arg.op: arg for arg in tree.args[2:] if isinstance(arg, Op) and arg.op in ("on", "wrt")}
        if tag in given or tree.args[1] not in (WITH_DOMAIN if tag == "on" else _WITH_NORM):
            return tree
        plain = tuple(arg for arg in tree.args if arg not in given.values())
        given[tag] = Op(tag, (value,))
        return Op("is", plain + tuple(given[name] for name in sorted(given)))

    changed = rewritten(form, change)
    return None if changed == form else changed


def _is_plain(phrase: Phrase, *heads: str) -> bool:
    """Is it one of these nouns, with no word that may change what that means?"""
    plain = not phrase.narrowed and all(modifier in _HARMLESS for modifier in phrase.modifiers)
    return plain and not phrase.shielded and phrase.head is not None and phrase.head.text in heads


def _meaning(phrase: Phrase, form: Form, *asides: Form) -> Phrase:
    """The phrase, once its head has a formal meaning."""
    head = phrase.head and phrase.head._replace(meaning=NOTHING)
    changed = phrase._replace(head=head, modifiers=(), shielded=any(aside != NOTHING for aside in asides))
    return changed.having(beside(both(*asides), form), IDLE if "unique" in phrase.modifiers else None)


@rule("phrase", "one of its <headed>", cost=-1)
def _one_of_its(phrase: Phrase) -> Phrase | None:
    return phrase.head and _its(phrase._replace(head=phrase.head._replace(plural=False)))


@rule("phrase", "its <headed>", cost=-1)
def _its(phrase: Phrase) -> Phrase | None:
    if phrase.head is None or not _is_plain(phrase, *_OWNERS):
        return None
    owner = the(f"its {_OWNERS[phrase.head.text]}")
    return _meaning(phrase._replace(determiner="the"), _OF[phrase.head.text](owner))


@rule("phrase", "<phrase> (over|on) <term>")
def _distribution(phrase: Phrase, holder: Node) -> Phrase | None:
    if not (
        isinstance(holder, Op)
        and holder.op == "range"
        and _is_plain(phrase, "probability distribution", "distribution")
    ):
        return None
    return _meaning(phrase, quality("distribution", holder.args[0]))


@rule("phrase", "<phrase> (over|on) [the] <term> (experts|arms|actions|coordinates)", cost=-1)
def _distribution_over(phrase: Phrase, size: Node) -> Phrase | None:
    return _distribution(phrase, Op("range", (size,)))


@rule("phrase", "<phrase> (of|associated with|associated to|induced by) <value>")
def _of(phrase: Phrase, value: Value) -> Phrase | None:
    is_norm = isinstance(value[0], Op) and value[0].op == "norm"
    if phrase.head is None or not _is_plain(phrase, *_OF) or (phrase.head.text == "dual" and not is_norm):
        return None
    return _meaning(phrase, _OF[phrase.head.text](value[0]), value[1])


@rule("phrase", "<phrase> of <value> at <value>")
def _subgradient(phrase: Phrase, function: Value, point: Value) -> Phrase | None:
    form = quality("subgradient", function[0], point[0])
    return _meaning(phrase, form, function[1], point[1]) if _is_plain(phrase, "subgradient") else None


@rule("phrase", "<phrase> (onto|on) <value>")
def _projection(phrase: Phrase, holder: Value) -> Phrase | None:
    form = quality("projection", holder[0])
    return (
        _meaning(phrase, form, holder[1]) if _is_plain(phrase, "projection", "projection operator") else None
    )


@rule("phrase", "<phrase> of <value> (onto|on) <value>")
def _projected(phrase: Phrase, point: Value, holder: Value) -> Phrase | None:
    form = relation("=", Op("project", (holder[0], point[0])))
    return _meaning(phrase, form, point[1], holder[1]) if _is_plain(phrase, "projection") else None


@rule("phrase", "<phrase> (on|for) <value>")
def _bound(phrase: Phrase, value: Value) -> Phrase | None:
    if phrase.head is None or not _is_plain(phrase, "upper bound", "lower bound"):
        return None
    pair = (value[0], IT) if phrase.head.text == "upper bound" else (IT, value[0])
    return _meaning(phrase, atom(Op("<=", pair)), value[1])


@rule("phrase", "<phrase> of <term> and <term>")
def _of_two(phrase: Phrase, first: Node, second: Node) -> Phrase | None:
    operators: dict[str, Operator] = {"maximum": "max", "minimum": "min", "sum": "add"}
    if phrase.head is None or not _is_plain(phrase, *operators):
        return None
    return _meaning(phrase, relation("=", Op(operators[phrase.head.text], (first, second))))


@rule("nominal", "(<term>|sigma) (field|algebra) generated by <terms>")
def _generated(*values: Node | tuple[Node, ...]) -> Phrase | None:
    things = values[-1]
    if not isinstance(things, tuple) or len(things) != 1:
        return None
    return Phrase(head=Noun("sigma field", meaning=NOTHING), kind=quality("generated by", things[0]))


means("qualifier", "on", "on | over")
means("qualifier", "wrt", "with respect to | w.r.t | wrt")


@rule("named norm", "(in|with respect to|w.r.t|wrt) the <term> norm")
def _named_norm(space: Node) -> Value | None:
    is_lp = isinstance(space, Name) and space.text in ("\\ell", "L") and len(space.below) == 1
    return (
        (Op("norm", (Name("\\cdot"), *space.below)), NOTHING) if is_lp and isinstance(space, Name) else None
    )


means(
    "named norm",
    (Op("norm", (Name("\\cdot"), Number(Fraction(2)))), NOTHING),
    "(in|with respect to|w.r.t|wrt) the euclidean norm",
)


@rule("phrase", "<phrase> <named norm>")
def _in_norm(phrase: Phrase, norm: Value) -> Phrase | None:
    return _qualified(phrase, "wrt", norm)


@rule("attributes", "<attributes> <named norm>")
@rule("possessions", "<possessions> <named norm>")
def _so_in_norm(form: Form, norm: Value) -> Form | None:
    return qualified(form, "wrt", norm[0])


@rule("phrase", "<phrase> <qualifier> <value>")
def _qualified(phrase: Phrase, tag: Tag, value: Value) -> Phrase | None:
    changed = qualified(both(phrase.kind, phrase.quality), tag, value[0])
    if changed is None or phrase.narrowed or (tag == "on" and phrase.kind == quality("set")):
        return None
    return phrase._replace(kind=NOTHING, quality=beside(value[1], changed), shielded=value[1] != NOTHING)


@rule("phrase", "<phrase> from <value>")
def _member_from(phrase: Phrase, holder: Value) -> Phrase | None:
    """After "from", a bare letter may be a distribution or a point."""
    return None if isinstance(holder[0], Name) and holder[1] == NOTHING else _member(phrase, holder)


@rule("phrase", "<phrase> in <value>")
def _member(phrase: Phrase, holder: Value) -> Phrase | None:
    named = [part.text.split()[-1] for part in walk(holder[1]) if part.op == "name"]
    if (
        phrase.shielded
        or phrase.narrowed
        or not set(named) <= {"set", "subset", "domain", "space", "interval"}
    ):
        return None
    is_space = isinstance(holder[0], Op) and holder[0].op == "reals"
    if is_space and phrase.head and phrase.head.text in ("set", "subset"):
        return phrase.having(relation("subset", holder[0]))
    if phrase.algorithm is not None or (phrase.head and phrase.head.text in ("set", "subset", "distance")):
        return None
    if any(property_of(part) in WITH_DOMAIN for part in walk(both(phrase.kind, phrase.quality))):
        return _qualified(phrase, "on", holder)
    return phrase.having(beside(holder[1], relation("in", holder[0])))._replace(shielded=bool(named))
