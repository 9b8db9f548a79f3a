"""A fault of numba's disk cache costs a compilation and nothing else."""

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from adversaries.algorithms import machine_code


def double(x):
    return 2 * x


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("kept", [0, 40])
@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
def test_a_truncated_file_is_written_afresh(tmp_path, suffix, kept):
    assert machine_code.njit(double)(2) == 4
    (path,) = tmp_path.rglob(f"*{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    assert machine_code.njit(double)(3) == 6
    again = machine_code.njit(double)
    assert (again(4), again.stats.cache_hits.total()) == (8, 1)


def test_a_full_disk(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert machine_code.njit(double, "i8(i8)")(2) == machine_code.cfunc(double, "i8(i8)").ctypes(2) == 4
