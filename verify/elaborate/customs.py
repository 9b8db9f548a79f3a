"""What the field's writers mean by a letter or a sign that they do not explain."""

from __future__ import annotations

from verify.elaborate.vocabulary import base_of, is_bold
from verify.syntax.binding import shifted
from verify.syntax.tree import ROUND_ABOVE, Call, Name, Node, Number, Op

#: In a subscript, these are integers.
INDEX_LETTERS = frozenset({*"ijklmnstIJKMNT", r"\tau", r"\ell"})
#: As limits of sums and as dimensions, these and the capitals are integers even if a range is all they have.
COUNTING_LETTERS = INDEX_LETTERS | {*"dpqr"}
#: As the argument of `Q(t + 1)`, these count rounds.
STEP_ARGUMENTS = frozenset({*"knt", *"KNT", r"\tau"})
#: Under an expectation, these are never taken for constants.
RANDOM_LETTERS = frozenset({*"xyzUVWXYZ", r"\xi", r"\zeta", r"\omega"})
#: As an index under an expectation, these are random: a chosen arm, a stopping time.
RANDOM_INDEXES = frozenset({"I", "J", r"\tau"})
#: As an index, this is a fixed round, whatever is assumed of the random things that happen in it.
ROUND_LETTER = "t"
#: After a conditioning bar, these are events.
EVENT_LETTERS = frozenset("ABCDE")
#: Before parentheses, these are functions unless they also stand alone.
FUNCTION_LETTERS = frozenset({*"fghF", r"\ell", r"\phi", r"\varphi", r"\psi", r"\Phi", r"\Psi", r"\Pi"})
#: Before a sum in parentheses, these are factors unless something shows otherwise.
FACTOR_LETTERS = frozenset({r"\alpha", r"\beta", r"\gamma", r"\eta"})
#: Applied to an argument, these hide a constant or a limit: they are no functions.
ASYMPTOTIC = ("O", "o", r"\mathcal{O}", r"\Omega", r"\Theta", r"\omega")
NOT_NUMBERS = (r"\infty", r"\dots", "?", r"\varnothing", r"\partial", r"\top")
_PLACEHOLDERS = frozenset(
    {r"\infty", r"\dots", "?", r"\varnothing", r"\cdot", r"\bm{0}", r"\bm{1}", r"\text{otherwise}", "*"}
)
_SEQUENCE_SPACES = frozenset({r"\ell", "l", "L", "c"})
_FUNCTION_SPACES = _SEQUENCE_SPACES | {*"CHW", r"\text{Lip}", r"\text{BV}"}
_ORDERS = (Name("p"), Name("q"), Name(r"\infty"))
_ACCENTS = ("\\hat{", "\\bar{", "\\tilde{", "\\mathcal{")


def is_placeholder(name: Name) -> bool:
    """Is it a sign that stands where a name may, and is no symbol of the paper?"""
    return name.text in _PLACEHOLDERS and not name.below


def letter_of(name: Name) -> str:
    r"""The letter without its font, accents and marks: `x` for `\hat{\bm{x}}^*`."""
    text = base_of(name)
    while text.startswith(_ACCENTS):
        text = text.partition("{")[2]
    if text.startswith(r"\text{"):
        return text
    return text.split("^")[0].split("_")[0].rstrip("'}")


def may_be_matrix(name: Name) -> bool:
    """Capitals and words are matrices or operators as often as numbers."""
    letter = letter_of(name)
    return letter.lstrip("\\")[:1].isupper() or (letter.startswith(r"\text{") and not is_bold(name))


def has_arrow(name: Name) -> bool:
    return name.text.startswith(r"\vec{")


def gradient_of(head: Name) -> Name | None:
    r"""The `f_t` of `\nabla f_t`."""
    return Name(head.text.removeprefix(r"\nabla "), head.below) if head.text.startswith(r"\nabla ") else None


def simplex_size(node: Node) -> Node | None:
    r"""The `n` of `\Delta_n`, `\Delta^n` or `\Delta([n])`, where a set is expected."""
    match node:
        case Name(r"\Delta", (size,)) | Op("pow", (Name(r"\Delta", ()), size)):
            plain = shifted(size)
            return size if plain is not None and (plain[0] is None or not plain[1]) else None
        case Call(Name(r"\Delta", ()), (Op("range", (size,)),)):
            return size
    return None


def is_function_space(node: Node) -> bool:
    r"""As `\ell^1`, `L_p`, `c_0`, `C[0, 1]` and `L(X, Y)` are, as sets. Each has its own norm."""
    match node:
        case Name(text, (order, *_)):
            is_order = isinstance(order, Number) or order in _ORDERS
            return is_order and (text.endswith(ROUND_ABOVE) or letter_of(node) in _SEQUENCE_SPACES)
        case Call(head, args):
            of_sets = all(isinstance(x, Op) or (isinstance(x, Name) and may_be_matrix(x)) for x in args)
            return is_function_space(head) or (of_sets and letter_of(head) in _FUNCTION_SPACES)
        case Op("apply"):
            return True
        case Op("mul", (first, Op("closed" | "tuple" | "open-closed" | "closed-open" | "reals"))):
            return not isinstance(first, Number)
        case Op("mul", (Name() as first, *rest)) if all(getattr(x, "op", "") != "times" for x in rest):
            return is_function_space(first) or letter_of(first) in _FUNCTION_SPACES
        case Op("mul", (Op("pow", (Name() as first, _)), *_)):
            return letter_of(first) in _FUNCTION_SPACES
    return False
