"""The solver's process: answers each line with one line. Trusted.

A line holds a problem in SMT-LIB and the commands to try on it in turn, separated by tabs.
z3 can overrun its own limits on nonlinear problems, and only a process can be stopped for certain. Its
library is called directly, which starts several times faster than its Python package.
"""

from __future__ import annotations

import ctypes
import faulthandler
import signal
import sys


def serve(library: str, seconds: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        z3 = ctypes.CDLL(library)
    except OSError as error:
        input()
        print("unloadable", error, flush=True)
        return
    z3.Z3_mk_context_rc.restype, z3.Z3_eval_smtlib2_string.restype = ctypes.c_void_p, ctypes.c_char_p
    z3.Z3_global_param_set(b"memory_max_size", b"2000")
    context = ctypes.c_void_p(z3.Z3_mk_context_rc(None))
    z3.Z3_set_error_handler(context, None)

    def run(commands: str) -> str:
        return " ".join(z3.Z3_eval_smtlib2_string(context, commands.encode()).decode().split())

    run("(set-option :produce-unsat-cores true)")
    for problem, *engines in (line.split("\t") for line in sys.stdin):
        for engine in engines:
            if hasattr(signal, "setitimer"):  # Counts processor time, so a busy machine changes no verdict.
                signal.setitimer(signal.ITIMER_PROF, seconds)
            else:
                faulthandler.dump_traceback_later(3 * seconds, exit=True)
            answer = run(f"(push){problem}{engine}")
            core = run(f"(set-option :rlimit 0){'(get-unsat-core)' if answer == 'unsat' else ''}(pop)")
            faulthandler.cancel_dump_traceback_later()
            if answer not in ("sat", "unsat", "unknown") or "error" in core:
                print("unknown last", flush=True)  # Its stack of assertions can no longer be relied on.
                return
            if answer != "unknown":
                break
        print(answer, core.strip("()"), flush=True)


if __name__ == "__main__":
    serve(sys.argv[1], float(sys.argv[2]))
