"""Short notes on standard methods are proved with no spec, and not once a hypothesis or a step is wrong."""

from pathlib import Path

import pytest

from verify.check import checker

NOTES = Path(__file__).with_name("notes")


@pytest.mark.parametrize("note", sorted(NOTES.glob("*.tex")), ids=lambda path: path.stem)
def test_the_note_is_proved(note):
    result = checker.check(note, None)
    assert [step.source for step in result.steps if step.verdict != "proved"] == []
    assert result.steps and result.holds


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ftrl", "closed and convex", "closed"),
        ("subgradient", r"Let $u \in Q$", r"Let $u \in \R^d$"),
        ("frank_wolfe", r"be convex and $\beta$-smooth", r"be $\beta$-smooth"),
    ],
)
def test_a_weaker_hypothesis_is_noticed(name, old, new, tmp_path):
    text = (NOTES / f"{name}.tex").read_text()
    assert old in text
    (edited := tmp_path / "note.tex").write_text(text.replace(old, new))
    verdicts = {step.verdict for step in checker.check(edited, None).steps}
    assert verdicts & {"refuted", "unproved"}
