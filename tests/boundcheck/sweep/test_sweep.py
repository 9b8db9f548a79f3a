"""Sweeps: grids, resuming after every kind of stop, and results that do not depend on the workers."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from fractions import Fraction as F

import psutil
import pytest

from adversaries.algorithms import exact
from adversaries.model import instance_files
from boundcheck.sweep import grid, workers
from boundcheck.sweep.store import Store
from verify.errors import InputError

GRID = """format = 1
guarantee = "dual-norm"
horizon = [36, 64]
resources = 1
rho = ["1/2", 0.25, "0.5"]
beta = 0.25
evaluations = 30
"""


def write(folder, text=GRID, encoding="utf-8"):
    path = folder / "ma grille.toml"
    path.write_text(text, encoding=encoding)
    return path


def files(out):
    return {str(path.relative_to(out)): path.read_bytes() for path in out.rglob("[!.]*") if path.is_file()}


def stamps(out):
    return {path.name: path.stat().st_mtime_ns for path in out.glob("cells/[!.]*.json")}


def sweep_line(folder, *options):
    return [sys.executable, "-m", "boundcheck", "sweep", write(folder), "--out", folder / "out", *options]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """The folder of a sweep that ran to its end on one worker."""
    folder = tmp_path_factory.mktemp("sweep")
    subprocess.run(sweep_line(folder, "--jobs", "1"), check=True, capture_output=True)
    return folder / "out"


@pytest.fixture
def finished(undisturbed, tmp_path):
    for name, content in files(undisturbed).items():
        (tmp_path / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "out" / name).write_bytes(content)
    return tmp_path / "out"


def test_a_grid_is_every_combination_once(tmp_path):
    cells = grid.load(write(tmp_path, GRID + 'eta = ["unknown-beta", 1e-2]', "utf-16")).cells
    assert [(c.horizon, c.rho) for c in cells[::2]] == [
        (T, rho) for T in (36, 64) for rho in (F(1, 2), F(1, 4))
    ]
    assert [(c.unknown_beta, c.rate) for c in cells[:2]] == [(True, None), (False, F(1, 100))]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("horizon", "horizons", 3, "did you mean `horizon`"),
        ("resources", "m", 4, "did you mean `resources`"),
        ("evaluations = 30", "[options]", 7, "the choices are"),
        ("beta = 0.25", "", 0, "`beta` is missing"),
        ("beta = 0.25", "beta = []", 6, "no value"),
        ("0.25,", "1.25,", 5, "rho must lie"),
        ("36", "36.5", 3, "whole number"),
        ("36", "1e12", 3, "of at most 10000000000"),
        ("dual-norm", "norm", 2, "unknown guarantee"),
        ("evaluations = 30", 'eta = "unknown"', 7, "known-beta or unknown-beta"),
        ("evaluations = 30", "paper = 3", 7, "`paper` must be a string"),
        ("evaluations = 30", f"seed = {list(range(30_000))}", 0, "120,000 cells"),
        ("format = 1", "format = 2", 1, "newer"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_grids(tmp_path, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        grid.load(write(tmp_path, GRID.replace(old, new)))
    assert refusal.value.place.line == line


def test_each_cell_has_a_witness_that_replays_to_its_value(undisturbed):
    records = [json.loads(path.read_text()) for path in undisturbed.glob("cells/*.json")]
    assert len(records) == len((undisturbed / "results.csv").read_text().splitlines()) - 1 == 4
    for record in records:
        run = exact.replay(instance_files.load(undisturbed / record["witness"]))
        assert 0 < run.max_dual_l1 == F(record["exact_value"])


def test_a_stopped_sweep_resumes_with_nothing_lost_or_repeated(undisturbed, tmp_path, command):
    out, line, before = tmp_path / "out", sweep_line(tmp_path, "--jobs", "1"), {}
    # Ctrl-C reaches the whole process group; a kill reaches only the parent.
    for send, stop in ((os.killpg, signal.SIGINT), (os.kill, signal.SIGKILL)):
        with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
            while stamps(out) == before and process.poll() is None:
                time.sleep(0.002)
            if process.poll() is None:
                send(process.pid, stop)
            # Workers share this pipe, so it closes only when none is left behind.
            assert "Traceback" not in process.communicate(timeout=120)[1]
        assert before.items() <= stamps(out).items()
        before = stamps(out)
    assert len(before) >= 2
    again = command("sweep", write(tmp_path), "--out", out, "--jobs", 2, "--format", "json")
    assert (again.status, json.loads(again.out)["resumed"]) == (0, len(before))
    assert before.items() <= stamps(out).items()
    assert files(out) == files(undisturbed)


def test_damaged_cells_are_run_again_and_a_newer_format_is_refused(undisturbed, finished, tmp_path, command):
    first, second, *_ = sorted(finished.glob("cells/*.json"))
    first.write_text(first.read_text()[:50])
    (finished / "witnesses" / second.name).unlink()
    assert "4 finished (2 earlier)" in command("sweep", write(tmp_path), "--out", finished, "--jobs", 1).out
    assert files(finished) == files(undisturbed) | {f"cells/{first.name}.kept": first.read_bytes()[:50]}
    first.write_text('{"format": 2}')
    assert "newer" in command("sweep", write(tmp_path), "--out", finished).err


def test_an_edited_bound_is_attacked_afresh_and_a_failed_cell_stops_no_other(
    tmp_path, command, bundled_tex, finished
):
    (tmp_path / "main.tex").write_text(bundled_tex.replace(r"4\sqrt{m}", r"0.04\sqrt{m}"))
    text = GRID.replace("[36, 64]", "[64, 1e9]").replace('["1/2", 0.25, "0.5"]', "0.5") + 'paper = "main.tex"'
    done = command("sweep", write(tmp_path, text), "--out", finished, "--jobs", 1, "--format", "json")
    result = json.loads(done.out)
    assert (done.status, result["resumed"], result["broken"], len(result["failed"])) == (2, 0, 1, 1)
    done = command("sweep", write(tmp_path, text.replace(", 1e9", "")), "--out", finished)
    assert done.status == 1 and "BROKEN" in done.out


def test_two_sweeps_do_not_share_a_folder(finished, tmp_path, command):
    with Store(finished).locked():
        done = command("sweep", write(tmp_path), "--out", finished)
    assert done.status == 2 and "another sweep" in done.err


def test_a_lost_local_worker_is_replaced():
    tasks = {"first": 0, "second": 0.2, "third": 0.2}
    others = set(psutil.Process().children())
    with closing(workers.on_processes(time.sleep, tasks, jobs=1)) as outcomes:
        names = [next(outcomes)[0]]
        (worker,) = (p for p in set(psutil.Process().children()) - others if "spawn_main" in str(p.cmdline()))
        worker.kill()
        names += [name for name, _ in outcomes]
    assert names == list(tasks)


def test_a_task_that_kills_its_worker_is_named_and_blocks_no_other():
    tasks = {"before": signal.SIGCHLD, "deadly": signal.SIGKILL, "after": signal.SIGCHLD}
    outcomes = dict(workers.on_processes(signal.raise_signal, tasks, jobs=1))
    assert (outcomes["before"], outcomes["after"]) == (None, None)
    assert "its worker was ended (Killed" in str(outcomes["deadly"])


@pytest.mark.parametrize(
    "edit", [lambda _: "my,own\n1,2\n", lambda text: text.replace("False", "checked", 1)]
)
def test_a_table_of_the_users_is_not_replaced(finished, tmp_path, command, edit):
    table = finished / "results.csv"
    table.write_text(mine := edit(table.read_text()))
    done = command("sweep", write(tmp_path), "--out", finished)
    assert (done.status, table.read_text()) == (2, mine)
    assert "results.csv: error: is not known as boundcheck's own" in done.err


def test_a_cluster_that_loses_a_worker_gives_the_same_files(undisturbed, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster,
        subprocess.Popen(sweep_line(tmp_path, "--cluster", cluster.scheduler_address)) as process,
    ):
        while not (busy := [w for w in list(cluster.scheduler.workers.values()) if w.processing]):
            assert process.poll() is None
            time.sleep(0.01)
        os.kill(cluster.workers[busy[0].name].pid, signal.SIGKILL)
        assert process.wait(timeout=300) == 0
    assert files(tmp_path / "out") == files(undisturbed)
