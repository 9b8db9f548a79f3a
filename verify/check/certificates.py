"""Each arithmetic obligation of each proof as an SMT-LIB file, for another solver to confirm."""

from __future__ import annotations

from pathlib import Path

from verify.kernel.smtlib import Obligation, certificate
from verify.kernel.theorems import Theorem
from verify.outputs import OutputFolder
from verify.results import Step

_NAMES = "step[0-9]*-line[0-9]*-[0-9]*.smt2"


class Certificates:
    """Writes to a folder, or nowhere if none is given."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = OutputFolder(Path(folder), recognise=_is_certificate) if folder else None
        self.written: set[Obligation] = set()
        if self.folder is not None:
            self.folder.clear(_NAMES)

    def write(self, step: Step, theorem: Theorem) -> None:
        if self.folder is None:
            return
        for obligation in theorem.obligations:
            if obligation not in self.written:
                self.written.add(obligation)
                name = f"step{step.index:03}-line{step.place.line}-{len(self.written)}.smt2"
                self.folder.write(name, certificate(obligation, f"for {step.reading}"))


def _is_certificate(path: Path) -> bool:
    text = path.read_bytes()
    return text.startswith(b"; for ") and text.endswith(b"(check-sat)\n")
