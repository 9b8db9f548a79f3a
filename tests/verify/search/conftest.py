import pytest

from verify.kernel.facts import EntryName
from verify.kernel.theorems import Statement
from verify.logic.theory import Axiom, Theory
from verify.recheck.reading import replay
from verify.recheck.writing import proofs_as_json
from verify.search.api import Hints, NotProved, Prover


class Note:
    """Some axioms, and lines that are proved in turn with no hints. Each may use those before it."""

    def __init__(self, prover, axioms, dimension):
        self.prover, self.theorems = prover, []
        theory = Theory([Axiom(axiom.term, "axiom") for axiom in axioms], dimension=dimension)
        self.model = prover.model(theory)

    def _statement(self, conclusion, assumptions, variables):
        symbols = tuple(variable.term.symbol for variable in variables)
        name = EntryName("step", f"line {len(self.theorems)}")
        return name, Statement(conclusion.term, tuple(each.term for each in assumptions), symbols)

    def proves(self, conclusion, *assumptions, for_all=(), hints=Hints()):  # noqa: B008
        name, statement = self._statement(conclusion, assumptions, for_all)
        try:
            derivation = self.prover.find(self.model, statement, self.theorems, hints)
        except NotProved:
            return False
        self.theorems.append(
            self.prover.kernel.prove(name, derivation, (*self.model.theorems, *self.theorems))
        )
        return True

    def rejects(self, conclusion, *assumptions, for_all=()):
        return not self.proves(conclusion, *assumptions, for_all=for_all, hints=Hints(effort=120))

    def cites(self, conclusion, *assumptions, for_all=()):
        self.theorems.append(self.prover.kernel.admit(*self._statement(conclusion, assumptions, for_all)))


@pytest.fixture(scope="session")
def prover():
    return Prover()


@pytest.fixture
def note(prover, tmp_path):
    """Makes notes. Afterwards all that they proved is saved, and must replay from the file."""
    notes = []

    def make(*axioms, dimension=None):
        notes.append(Note(prover, axioms, None if dimension is None else dimension.term.symbol))
        return notes[-1]

    yield make
    (tmp_path / "proofs.json").write_bytes(proofs_as_json(t for each in notes for t in each.theorems))
    assert [entry.refusal for entry in replay(tmp_path / "proofs.json") if entry.refusal] == []
