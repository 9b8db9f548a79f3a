"""Where cells run. Workers only compute: each result comes back to the one process that writes files."""

from __future__ import annotations

import contextlib
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any

from verify.errors import InputError

MAX_FRUITLESS_POOLS = 3
CONNECT_SECONDS = 15
_RESUME = "finished cells are kept, and the same command resumes"

Outcomes = Generator[tuple[str, Any], None, None]
"""Each task's name and result, as they finish. A task that fails gives its exception as the result."""


def on_processes(work: Callable[[Any], Any], tasks: Mapping[str, Any], jobs: int) -> Outcomes:
    """Run tasks in local processes, starting new ones if a worker is lost."""
    pending, fruitless = dict(tasks), 0
    while pending:
        before = len(pending)
        with contextlib.closing(_on_one_pool(work, dict(pending), jobs)) as outcomes:
            for name, result in outcomes:
                del pending[name]
                yield name, result
        fruitless = 0 if len(pending) < before else fruitless + 1
        if fruitless == MAX_FRUITLESS_POOLS:
            raise InputError(f"workers keep dying, perhaps for lack of memory (try fewer --jobs); {_RESUME}")


def _on_one_pool(work: Callable[[Any], Any], tasks: Mapping[str, Any], jobs: int) -> Outcomes:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), context, _start_worker, (lifeline,))
    try:
        names = {}
        with contextlib.suppress(BrokenProcessPool):
            for name, task in tasks.items():
                names[pool.submit(work, task)] = name
        for future in as_completed(names):
            error = future.exception()
            if not isinstance(error, BrokenProcessPool):
                yield names[future], error or future.result()
            del names[future]  # A result holds a witness, which may be large.
    finally:
        held.close()
        pool.shutdown()
        lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    """Use one core, leave Ctrl-C to the parent, and end as soon as it lets go, even by being killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

    def wait_for_parent() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=wait_for_parent, daemon=True).start()


def on_cluster(
    work: Callable[[Any], Any], tasks: Mapping[str, Any], address: str, warn: Callable[[str], None]
) -> Outcomes:
    """Run tasks on a Dask scheduler, which itself moves them off a lost worker."""
    try:
        import distributed
    except ImportError:
        raise InputError("--cluster needs Dask: pip install 'boundcheck[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with _without_logs(), client:
        if not client.nthreads():
            warn(f"the scheduler at {address} has no worker yet; waiting for one")
        finished = distributed.as_completed(loop=client.loop)
        finished.update(client.submit(work, task, key=name) for name, task in tasks.items())
        for future in finished:
            try:
                result = future.result()
            except (CancelledError, distributed.comm.CommClosedError):
                raise InputError(f"lost the scheduler at {address}; {_RESUME}") from None
            except Exception as error:
                result = error
            yield future.key, result
            future.release()


@contextlib.contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs pages of tracebacks for a lost connection, which the sweep reports in one line."""
    level = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(level)
