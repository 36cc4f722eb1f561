"""`make bench`, or `make bench ONLY="lobby zone"` for some parts."""

import importlib
import os
import platform
import sqlite3

import click

PARTS = (
    "startup",
    "lobby",
    "earlier",
    "documents",
    "certificates",
    "planning",
    "simulation",
    "truth",
    "zone",
)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(parts: tuple[str, ...]) -> None:
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}")
    for part in parts or PARTS:
        importlib.import_module(f"benchmarks.{part}").main()


if __name__ == "__main__":
    main()
