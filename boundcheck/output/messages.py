"""One message for each slip, in the style of a compiler's."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from boundcheck.output.ranking import ranked, standings
from verify.errors import Place

if TYPE_CHECKING:
    from verify.results import CheckResult, Claim, Counterexample, Step

COLOURS = {
    "proved": "green",
    "refuted": "red",
    "unproved": "yellow",
    "unread": "magenta",
    "problem": "red",
    "warning": "yellow",
    "cited": "cyan",
}
_SEVERITIES = {"proved": "note", "warning": "warning"}
_PARTS = {
    "statement": "the statement",
    "proof": "a step in the proof",
    "text": "a relation in running text",
    "pseudocode": "the pseudocode",
    "table": "a table entry",
}
_LABEL_WIDTH = len("counterexample")


@dataclass(frozen=True)
class Message:
    place: Place
    end_line: int
    #: A step's verdict, or `problem` or `warning` for what belongs to no step.
    verdict: str
    #: What it is about: `a step in the proof of Lemma B.4 (b4)`.
    subject: str
    #: Lines of detail, each with its heading; an empty heading continues the one before.
    details: tuple[tuple[str, str], ...] = ()

    @property
    def headline(self) -> str:
        return self.subject if self.verdict in ("problem", "warning") else f"{self.verdict}: {self.subject}"

    @property
    def severity(self) -> str:
        return _SEVERITIES.get(self.verdict, "error")

    def text(self) -> str:
        """With colours, which `click.echo` drops where there is no terminal."""
        place = click.style(f"{self.place}:", bold=True)
        head = f"{place} {click.style(f'{self.severity}:', COLOURS[self.verdict], bold=True)} {self.headline}"
        return f"{head}\n{aligned(self.details)}" if self.details else head

    def annotation(self) -> str:
        """A workflow command that GitHub shows beside the line in a pull request."""
        where = {"file": self.place.file, "line": self.place.line, "title": self.headline}
        # GitHub ignores an annotation that has both a column and several lines.
        where |= {"endLine": self.end_line} if self.end_line > self.place.line else {"col": self.place.column}
        fields = ",".join(f"{key}={_percent(str(value), ':,')}" for key, value in where.items() if value)
        lines = (f"{heading}: {text}" if heading else text for heading, text in self.details)
        return f"::{self.severity} {fields}::{_percent(chr(10).join(lines) or self.headline)}"


def aligned(details: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"    {heading:<{_LABEL_WIDTH}}  {text}" for heading, text in details)


def one_line(text: str) -> str:
    """A paper's text on one line, and without the control characters that a terminal would obey."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def full_name(claim: Claim) -> str:
    """Label, printed number and title together, since each reader knows the claim by another."""
    return one_line(f"{claim.name} ({claim.label}: {claim.title})" if claim.title else short_name(claim))


def short_name(claim: Claim) -> str:
    return one_line(f"{claim.name} ({claim.label})")


def claim_of(result: CheckResult, step: Step) -> Claim | None:
    return next((claim for claim in result.claims if claim.label == step.claim), None)


class Support:
    """Which claims lose their support when a step fails."""

    def __init__(self, result: CheckResult) -> None:
        self._open = {c.label: (position, c) for position, c in enumerate(result.claims) if not c.stands}
        self._resting: dict[int, set[str | None]] = defaultdict(set)
        self._users: dict[str | None, set[str | None]] = defaultdict(set)
        for step in result.steps:
            for index in (step.index, *step.rests_on_unproved):
                self._resting[index].add(step.claim)
        for _, claim in self._open.values():
            for label in claim.depends_on:
                self._users[label].add(claim.label)

    def lost(self, step: Step) -> list[Claim]:
        """The claims that cannot count as proved while this step fails."""
        labels = set(new := self._resting[step.index])
        while new := {user for label in new for user in self._users[label]} - labels:
            labels |= new
        return [claim for _, claim in sorted(self._open[label] for label in labels if label in self._open)]


def unsupported(result: CheckResult, step: Step) -> list[Claim]:
    return Support(result).lost(step)


def step_details(step: Step, replay: str = "", *, explain: bool = True) -> Iterator[tuple[str, str]]:
    """What there is to say of a step by itself."""
    yield "formula", one_line(step.source)
    if step.reading:
        yield "read as", one_line(step.reading)
    yield from listed("assuming", step.assuming)
    if step.verdict == "proved":
        if explain:
            yield from listed("from", step.facts)
            yield from listed("by", step.rules)
        return
    yield from listed("reason", step.reason.splitlines())
    if step.proved_if:
        yield "proved if", one_line(" and ".join(step.proved_if))
    if step.near_miss:
        yield "off by one?", one_line(f"it is proved {step.near_miss}")
    if step.suspicion:
        yield "warning", "it fails at these values, which may break an assumption that was not checked:"
        yield from (("", one_line(line)) for line in counterexample_lines(step.suspicion) if line)
    if step.counterexample:
        yield from listed("counterexample", counterexample_lines(step.counterexample))
    if replay:
        yield "replay", replay


def counterexample_lines(example: Counterexample) -> Iterator[str]:
    yield ", ".join(f"{symbol} = {value}" for symbol, value in example.values.items())
    if example.left or example.right:
        yield f"the left side is {example.left}, the right side is {example.right}"
    elif not example.values:
        yield "false as it stands" if example.instance is None else "a run of the algorithm"


def step_message(
    result: CheckResult, step: Step, replay: str = "", support: Support | None = None
) -> Message:
    claim = claim_of(result, step)
    joiner = "of" if step.kind in ("statement", "proof") else "in"
    subject = f"{_PARTS[step.kind]} {joiner} {full_name(claim)}" if claim else _PARTS[step.kind]
    details = list(step_details(step, replay))
    if step.verdict != "proved" and (lacking := (support or Support(result)).lost(step)):
        details.append(("unsupported", ", ".join(map(short_name, lacking))))
    return Message(step.place, step.end_line, step.verdict, subject, tuple(details))


def problem_messages(result: CheckResult) -> list[Message]:
    """What keeps the paper from passing apart from its steps."""
    problems = list(result.problems)
    if not result.steps:
        cause = "nothing to check: no relation stands in a statement, in a proof or in a display"
        problems.append((Place(str(result.document.path)), cause))
    return [Message(place, place.line, "problem", one_line(cause)) for place, cause in problems]


def claim_messages(result: CheckResult) -> Iterator[Message]:
    """For the claims that fail although none of their steps does, nor anything that they rest on."""
    failing, support = {claim.label for claim in result.claims if not claim.stands}, Support(result)
    explained = {c.label for step in result.steps if step.verdict != "proved" for c in support.lost(step)}
    for claim in result.claims:
        if claim.label in failing - explained and failing.isdisjoint(claim.depends_on):
            stated = any((step.claim, step.kind) == (claim.label, "statement") for step in result.steps)
            reason = () if stated else (("reason", "its statement holds no relation that could be checked"),)
            yield Message(claim.place, claim.place.line, claim.verdict, full_name(claim), reason)


def messages(result: CheckResult, replays: Mapping[int, str], *, explain: bool = False) -> list[Message]:
    """Problems, warnings, the failing steps with likely slips first, and failing claims.

    With `explain`, the proved steps follow the failing ones.
    """
    warnings = [Message(place, place.line, "warning", one_line(text)) for place, text in result.warnings]
    general = [*problem_messages(result), *warnings]
    if result.model_is_broken and not explain:  # The rest would only be its consequences.
        return general
    shown = ranked((step for step in result.steps if explain or step.verdict != "proved"), standings(result))
    support = Support(result)
    about_steps = [step_message(result, step, replays.get(step.index, ""), support) for step in shown]
    return [*general, *about_steps, *claim_messages(result)]


def listed(heading: str, items: Iterable[str]) -> Iterator[tuple[str, str]]:
    for number, item in enumerate(filter(None, map(one_line, items))):
        yield "" if number else heading, item


def _percent(text: str, further: str = "") -> str:
    return re.sub(f"[%\r\n{further}]", lambda found: f"%{ord(found[0]):02X}", text)
