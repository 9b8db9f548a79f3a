"""A checked paper as pytest items."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from boundcheck import api
from boundcheck.output.messages import (
    Support,
    aligned,
    claim_of,
    one_line,
    problem_messages,
    short_name,
    step_message,
)
from boundcheck.output.replays import save_counterexamples
from verify.errors import InputError

if TYPE_CHECKING:
    from verify.results import CheckResult, Step

_OUTSIDE_CLAIMS = {"pseudocode": "Pseudocode", "table": "Table"}


@dataclass(frozen=True)
class Case:
    """One test. It passes if `failure` is empty."""

    name: str
    line: int
    failure: str
    #: The failure shows nothing to be wrong, only that it is not proved yet.
    undecided: bool = False


def cases(result: CheckResult, replays: Mapping[int, str]) -> Iterator[Case]:
    """One for the paper as a whole, one for each claim, and one for each step."""
    problems = (f"{message.place}: {message.subject}" for message in problem_messages(result))
    yield Case("the paper is read in full", 1, "\n".join(problems))
    support = Support(result)
    failing = [(step, support.lost(step)) for step in result.steps if step.verdict != "proved"]
    for claim in result.claims:
        causes = [step for step, lacking in failing if claim in lacking]
        failure = f"{claim.name}, line {claim.place.line}: {claim.verdict}" + "".join(
            f"\n    it rests on {_where(result, step)}, which is {step.verdict}" for step in causes
        )
        undecided = claim.verdict != "refuted" and all(step.verdict != "refuted" for step in causes)
        yield Case(
            short_name(claim) + (", cited" if claim.cited else ""),
            claim.place.line,
            "" if claim.stands else failure,
            undecided,
        )
    seen = Counter[str]()
    for step in result.steps:
        name = _where(result, step, labelled=True)
        seen[name] += 1
        failure = ""
        if step.verdict != "proved":
            details = step_message(result, step, replays.get(step.index, ""), support).details
            failure = (
                f"{_where(result, step)}: {step.verdict}\n{aligned([('at', str(step.place)), *details])}"
            )
        name += f" #{seen[name]}" if seen[name] > 1 else ""
        yield Case(name, step.place.line, failure, step.verdict != "refuted")


def _where(result: CheckResult, step: Step, *, labelled: bool = False) -> str:
    owner = _OUTSIDE_CLAIMS.get(step.kind, "Running text")
    if claim := claim_of(result, step):
        owner = short_name(claim) if labelled else one_line(claim.name)
    file = Path(step.place.file).name
    return f"{owner}, line {step.place.line}" + ("" if file == result.document.path.name else f" of {file}")


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.case = case
        if case.failure and case.undecided and self.config.getoption("boundcheck_paper_draft"):
            self.add_marker(pytest.mark.xfail(reason=case.failure.splitlines()[0], strict=True))

    def runtest(self) -> None:
        if self.case.failure:
            pytest.fail(self.case.failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, max(self.case.line - 1, 0), self.name


class PaperFile(pytest.File):
    def collect(self) -> Iterator[CaseItem]:
        allow_outside = self.config.getoption("boundcheck_paper_allow_outside")
        here = Path.cwd()
        paper = self.path.relative_to(here) if self.path.is_relative_to(here) else self.path
        try:
            result = api.check(
                paper, spec=self.config.getoption("boundcheck_paper_spec"), allow_outside=allow_outside
            )
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for case in cases(result, save_counterexamples(result, allow_outside=allow_outside)):
            yield CaseItem.from_parent(self, name=case.name, case=case)


class Papers:
    """Adds the papers that `--paper` names to what pytest collects."""

    def __init__(self, config: pytest.Config) -> None:
        folder = config.invocation_params.dir
        self.paths = [Path(os.path.abspath(folder / paper)) for paper in config.getoption("boundcheck_paper")]
        for path in self.paths:
            if not path.is_file():
                raise pytest.UsageError(f"--paper: {path} is not a file")

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        config = session.config
        named = config.args if config.args_source == pytest.Config.ArgsSource.ARGS else []
        chosen = {Path(os.path.abspath(argument.split("::")[0])) for argument in named}
        config.args = [*named, *(str(path) for path in self.paths if path not in chosen)]

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> PaperFile | None:
        if file_path not in self.paths:
            return None
        inside = file_path.is_relative_to(root := parent.config.rootpath)
        name = (file_path.relative_to(root) if inside else file_path).as_posix()
        return PaperFile.from_parent(parent, path=file_path, nodeid=name)
