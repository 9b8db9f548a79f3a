"""Has cvc5, which shares no code with z3, confirm that every certificate is unsatisfiable.

Usage: python .ci/confirm_certificates.py [--may-give-up] DIR...
"""

from __future__ import annotations

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import cvc5

#: No one engine for non-linear arithmetic is the best on all goals. Each gets a short turn, then a long one.
ENGINES: tuple[dict[str, str], ...] = ({}, {"nl-ext-tplanes": "true"}, {"nl-ext": "none"})
SECONDS = (3, 60)


def answers(path: Path, options: dict[str, str]) -> list[str]:
    """What cvc5 prints for the file's commands."""
    solver = cvc5.Solver(cvc5.TermManager())
    for option, value in options.items():
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    printed = []
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager()).splitlines()
    return printed


def doubt(path: Path, turns: tuple[int, ...] = SECONDS) -> str:
    """Why the certificate is not confirmed, or "" if it is."""
    printed = []
    for seconds, options in product(turns, ENGINES):
        # In a process that can be ended, since cvc5 overruns its own time limit on some goals.
        with multiprocessing.Pool(1) as pool:
            try:
                printed = pool.apply_async(answers, (path, options)).get(seconds)
            except multiprocessing.TimeoutError:
                printed = ["nothing in time"]
            except RuntimeError as error:
                return str(error)
        if set(printed) == {"unsat"}:
            return ""
        if "sat" in printed:
            break
    return f"cvc5 says {' '.join(printed) or 'nothing'}"


def main(folders: list[Path], may_give_up: bool = False) -> int:
    """With `may_give_up`, a certificate that cvc5 cannot decide is listed, and only a wrong one fails."""
    found = {folder: sorted(folder.rglob("*.smt2")) for folder in folders}
    if empty := [str(folder) for folder, paths in found.items() if not paths] or not folders:
        print(f"no certificates in {empty}" if folders else __doc__)
        return 1
    paths = [path for folder in folders for path in found[folder]]
    judge = partial(doubt, turns=SECONDS[:1] if may_give_up else SECONDS)
    with ProcessPoolExecutor() as pool:
        doubts = [(path, why) for path, why in zip(paths, pool.map(judge, paths), strict=True) if why]
    for path, why in doubts:
        print(f"{path}: {why}")
    print(f"cvc5 confirmed {len(paths) - len(doubts)} of {len(paths)} certificates")
    undecided = ("cvc5 says unknown", "cvc5 says nothing in time") if may_give_up else ()
    return int(any(not why.startswith(undecided) for _, why in doubts))


if __name__ == "__main__":
    folders = [Path(word) for word in sys.argv[1:] if word != "--may-give-up"]
    sys.exit(main(folders, "--may-give-up" in sys.argv))
