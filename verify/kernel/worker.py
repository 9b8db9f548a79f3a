"""The solver's process: answers each line of SMT-LIB commands with one line.

z3 can overrun its own limits on nonlinear problems, and only a process can be stopped for certain.
"""

from __future__ import annotations

import signal
import sys


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    import z3

    z3.set_param("memory_max_size", 2000)
    context = z3.Context()
    for line in sys.stdin:
        if hasattr(signal, "setitimer"):  # Counts processor time, so a busy machine changes no verdict.
            signal.setitimer(signal.ITIMER_PROF, float(sys.argv[1]))
        try:
            answer = z3.Z3_eval_smtlib2_string(context.ref(), line)
        except z3.Z3Exception as error:
            answer = f"error {error}"
        print(" ".join(answer.split()), flush=True)


if __name__ == "__main__":
    serve()
