"""What relations and properties show of kinds. Only an assumption can declare one: a claim must be proved."""

from __future__ import annotations

from fractions import Fraction

from verify.elaborate.binders import Binder, binder_of
from verify.elaborate.customs import EVENT_LETTERS, is_placeholder, letter_of, simplex_size
from verify.elaborate.declarations import Declarations
from verify.elaborate.letters import Bound, Equation, Letter
from verify.elaborate.memberships import is_continuum
from verify.elaborate.spreading import as_a_whole, spread
from verify.elaborate.unification import Slot, number_slot, unify
from verify.elaborate.uses import ONE
from verify.elaborate.vocabulary import Vocabulary
from verify.syntax.binding import free_names, shifted, walk
from verify.syntax.properties import Said, said
from verify.syntax.tree import ANY, DOTS, INFINITIES, Big, Call, Name, Node, Number, Op

EQUALITIES = ("=", ":=", "=:", "gets")
ORDERS = ("<", "<=", ">", ">=")


class Facts(Declarations):
    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__(vocabulary)
        self.rules |= {
            **dict.fromkeys((*EQUALITIES, *ORDERS, "!=", "in", "notin", "subset", "maps"), self._claimed),
            **dict.fromkeys(("is", "forall", "exists", "likely"), self._claimed),
            **dict.fromkeys(("expect", "prob", "variance"), self._average),
            **dict.fromkeys(("not", "or", "iff", "implies", "impliedby"), self._connective),
            "indicator": self._indicator,
            "sim": self._drawn,
        }

    def _claimed(self, node: Op, bound: Bound) -> Slot:
        self.fact(node, bound, assumed=False)
        return Slot()

    def _connective(self, node: Op, bound: Bound) -> Slot:
        return self.apart(as_a_whole(node), bound)

    def condition(self, node: Node, binder: Binder, bound: Bound) -> None:
        fact, names = said(node), [variable.name for variable in binder.variables]
        own = isinstance(node, Op) and node.op in ORDERS and node.args[0] in names
        if isinstance(node, Call):  # a predicate, as in `t : \text{wrong}(t)`
            self.letter(node.head, bound).slot.take("event")
        self.fact(node, bound, assumed=own or (fact is not None and fact.subject in names))

    def fact(self, node: Node, bound: Bound, *, assumed: bool) -> None:
        node = spread(node)
        match node:
            case Op("and" | "surely", parts):
                for part in parts:
                    self.fact(part, bound, assumed=assumed)
            case Op("forall" | "exists" as op, (*below, body)) if binder := binder_of(below):
                outer, self._general = self._general, self._general and _is_general(binder)
                self.fact(body, self.bind(binder, body, bound), assumed=assumed and op == "forall")
                self._general = outer
            case Op("in" | "notin" as op, (member, holder)):
                self._membership(member, holder, bound, assumed and op == "in")
            case Op("subset", (inner, outer)):
                self._inclusion(inner, outer, bound, assumed)
            case Op("maps", (Name() as function, domain, image)):
                self._mapping(function, (domain, image), bound, assumed)
            case Op(op, (left, right)) if op in (*EQUALITIES, *ORDERS, "!="):
                self._comparison(node, *((right, left) if op == "=:" else (left, right)), bound, assumed)
            case Op("is") if fact := said(node):
                self._property(fact, bound, assumed)
            case Op("is" | "forall" | "exists" | "maps"):
                self.apart(node, bound)
            case _:
                self.operand(node, bound)

    def _membership(self, member: Node, holder: Node, bound: Bound, assumed: bool) -> None:
        with self.watching() as sources:
            slot = self.members(holder, bound)
        written = simplex_size(holder) or (isinstance(holder, Op) and holder.op in ("reals", "pow"))
        self._agree(member, Slot(slot.root().shape) if written and not assumed else slot, bound, assumed)
        if (letter := self._subject(member, bound)) is None:
            return
        letter.ranged = letter.compared = True
        if assumed and isinstance(holder, Big):
            self._equation(member, holder, sources, bound)
        if isinstance(member, Name):
            letter.spoken_of = True
            if assumed and self.holds_integers(holder, bound) and not member.below:
                letter.declared.add("integer")
            if is_continuum(holder):
                letter.declared.add("real")

    def _inclusion(self, inner: Node, outer: Node, bound: Bound, assumed: bool) -> None:
        unify(self.members(inner, bound), self.members(outer, bound))
        if assumed and isinstance(inner, Name) and not inner.below and self.holds_integers(outer, bound):
            self.letter(inner, bound).holds_integers = True
            self.vocabulary.supersets[inner] = outer

    def _comparison(self, node: Op, left: Node, right: Node, bound: Bound, assumed: bool) -> None:
        if assumed and node.op in EQUALITIES:
            self._note_redefinition(node.op, left, bound)
        if node.op == ":=" and isinstance(left, Call):
            parameters = [arg for arg in left.args if isinstance(arg, Name) and not arg.below]
            parameters = [name for name in parameters if name not in bound]
            bound = {**bound, **{name: Letter(name, Slot()) for name in parameters}}
        for side, other_side in ((left, right), (right, left)) if node.op not in ("<", ">", "!=") else ():
            if other_side in INFINITIES and isinstance(side, Name) and not side.below:
                self.letter(side, bound).opaque = "may be infinite"
        slot = self.visit(left, bound)
        with self.watching() as sources:
            is_set = slot.root().shape == "set"
            other = Slot("set", member=self.members(right, bound)) if is_set else self.visit(right, bound)
        unify(slot, other)
        if node.op in ORDERS:
            slot.root().ordered = True
        if assumed and node.op in EQUALITIES:
            self._equation(left, right, sources, bound)
        if assumed or not (free_names(left) and free_names(right)):
            self._note_ranges(node, bound, assumed)

    def _note_redefinition(self, op: str, left: Node, bound: Bound) -> None:
        if isinstance(left, Op) and left.op in ("norm", "inner"):
            count = 2 if left.op == "inner" else 1
            any_value = (op != "=" or arg == ANY or arg in bound for arg in left.args[:count])
            if all(any_value):
                self.vocabulary.redefined.add(Op(left.op, (ANY,) * count + left.args[count:]))

    def _equation(self, left: Node, right: Node, sources: set[Letter], bound: Bound) -> None:
        with self.watching() as targets:
            self.visit(left, bound)
        if isinstance(left, Op) and left.op == "project" and not _is_nearest(left, right):
            self.vocabulary.redefined.update(
                [Op("project", (left.args[0], ANY))] if left.args[1] in bound else []
            )
        subject = self._subject(left, bound)
        head = left.head if isinstance(left, Call) else left
        lettered = isinstance(head, Name) and all((shifted(n) or (None,))[0] for n in head.below)
        found = Equation(
            left, right, frozenset(targets), frozenset(sources), subject, self._general and lettered
        )
        self.evidence.equations.append(found)
        if subject is not None and subject.slot.root().shape == "set":
            subject.holds_integers = self.holds_integers(right, bound)

    def _note_ranges(self, node: Op, bound: Bound, assumed: bool) -> None:
        """A comparison gives a range to the symbols that are linear in it, or alone in it."""
        names = {name for side in node.args for name in free_names(side) if not is_placeholder(name)}
        if any(name in bound for name in names) and not all(name in bound for name in names):
            names &= bound.keys()
        for side, other in (node.args, node.args[::-1]):
            for name in names if len(names) == 1 else names.intersection(_linear(side)):
                self.letter(name, bound).ranged = True
                self.letter(name, bound).compared |= node.op in ORDERS or len(names) == 1
            if isinstance(side, Name) and side in names and (assumed or shifted(other) == (None, 0)):
                letter, end = self.letter(side, bound), shifted(other)
                letter.spoken_of |= side is node.args[0] or not free_names(other)
                letter.continuous |= node.op in ORDERS and end == (None, 0)
                if not free_names(other) and (end is None or side.text in ("e", r"\pi")):
                    letter.declared.add("real")

    def _average(self, node: Op, bound: Bound) -> Slot:
        body = node.args[0]
        if isinstance(body, Op) and body.op == "given":
            body, given = body.args
            self.evidence.conditions.append(given)
            happens = isinstance(given, Name) and letter_of(given) in EVENT_LETTERS
            (self._event if happens or getattr(given, "op", "") == "not" else self.visit)(given, bound)
        else:
            self.evidence.averaged_over.add(node.args[1] if len(node.args) > 1 else None)
        with self.watching() as under:
            slot = self._event(body, bound) if node.op == "prob" else self.visit(body, bound)
        self.evidence.averages.append(under)
        return slot

    def _drawn(self, node: Op, bound: Bound) -> Slot:
        """What has a law is random."""
        self._property(Said(node.args[0], "random", (), None, None), bound, assumed=False)
        return Slot()

    def _indicator(self, node: Op, bound: Bound) -> Slot:
        return self._event(node.args[0], bound)

    def _event(self, node: Node, bound: Bound) -> Slot:
        match node:
            case Name() if not is_placeholder(node):
                self.letter(node, bound).slot.take("event")
            case Op("cap" | "cup" | "setminus" | "not" | "and" | "or" | "set" | "wedge" | "vee", parts):
                for part in parts:
                    self._event(part, bound)
            case Op("pow", (event, Name("c"))):
                self._event(event, bound)
            case Big("bigcup" | "bigcap", below, above, body) if below and (found := binder_of(below, above)):
                self._event(body, self.bind(found, body, bound, counting=True))
            case _:
                self.visit(node, bound)
        return number_slot()


def _is_nearest(projection: Op, value: Node) -> bool:
    """Is the value a point of the projection's set with the least Euclidean distance?"""
    onto, point = projection.args
    match value:
        case Big("argmin", (Op("in", (other, holder)),), None, distance) if holder == onto:
            gaps = [Op("add", (one, Op("neg", (two,)))) for one, two in ((point, other), (other, point))]
            lengths = [Op("norm", (gap, *order)) for gap in gaps for order in ((), (Number(Fraction(2)),))]
            return any(node in lengths for node in walk(distance)) and free_names(distance) == {point, other}
    return False


def _is_general(binder: Binder) -> bool:
    """Do its variables run from the first index on?"""
    for variable in binder.variables:
        match variable.holder:
            case None | Op("range") | Name(r"\mathbb{N}"):
                start = variable.low or ONE
            case Op("set", (start, *rest)) if DOTS in rest:
                pass
            case _:
                return False
        if shifted(start) not in ((None, 0), (None, 1)):
            return False
    return len(binder.conditions) <= sum(variable.low is not None for variable in binder.variables)


def _linear(side: Node) -> list[Name]:
    if isinstance(side, Op) and side.op in ("add", "neg", "abs"):
        return [name for arg in side.args for name in _linear(arg)]
    if isinstance(side, Op) and side.op in ("mul", "div"):
        symbolic = [arg for arg in side.args if free_names(arg)]
        return _linear(symbolic[0]) if len(symbolic) == 1 else []
    return [side] if isinstance(side, Name) else []
