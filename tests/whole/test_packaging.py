"""What is declared and shipped is what the product needs."""

import ast
import os
import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.utils import canonicalize_name

from tests.support.lowest_versions import declared

ROOT = Path(__file__).parents[2]


def imported_names():
    for file in (*ROOT.glob("crewtrack/**/*.py"), *ROOT.glob("migrations/**/*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (one.name for one in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{one.name}" for one in node.names)


def test_every_library_that_is_imported_is_declared_and_no_private_name_is_taken():
    own = {*sys.stdlib_module_names, "crewtrack"}
    names = {name for name in imported_names() if name.partition(".")[0] not in own}
    providers = packages_distributions()
    needed = {canonicalize_name(providers[name.partition(".")[0]][0]) for name in names}
    assert {"flask", "psutil"} <= needed <= declared().keys()
    assert [name for name in names if "._" in name] == []


def test_the_kits_script_installs_with_no_index_then_upgrades_and_serves(tmp_path):
    programs, called = tmp_path / "program" / "bin", tmp_path / "called"
    programs.mkdir(parents=True)
    for name in ("pip", "crewtrack", "python"):
        (programs / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "{called}"\n')
        (programs / name).chmod(0o700)
    settings = os.environ | {"CREWTRACK_PROGRAM": str(programs.parent), "PORT": "8123"}
    subprocess.run(["sh", ROOT / "kit" / "start.sh"], env=settings, check=True, stdout=subprocess.DEVNULL)
    *installs, upgrade, serve = called.read_text().splitlines()
    assert ["--no-index" in line for line in installs] == [True, True]
    assert (upgrade, serve) == ("crewtrack init", "crewtrack serve --port 8123")
