"""What is declared and shipped is what the product needs."""

import ast
import os
import subprocess
import sys
from importlib.metadata import packages_distributions, requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.lowest_versions import declared
from windows.pin import product_requirements

ROOT = Path(__file__).parents[2]


def imported_names():
    for file in (*ROOT.glob("crewtrack/**/*.py"), *ROOT.glob("migrations/**/*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_library_that_is_imported_is_declared_and_no_private_name_is_taken():
    own = {*sys.stdlib_module_names, "crewtrack"}
    names = {name for name in imported_names() if name.partition(".")[0] not in own}
    providers = packages_distributions()
    needed = {canonicalize_name(providers[name.partition(".")[0]][0]) for name in names}
    assert {"flask", "psutil"} <= needed <= declared().keys()
    assert [name for name in names if "._" in name] == []


def pinned_in(file):
    lines = [line for line in file.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    pins = (line.split()[0].split("==") for line in lines)
    return {canonicalize_name(name): version for name, version in pins}


def all_that_is_needed_by(name, extras, found):
    for need in map(Requirement, requires(name) or ()):
        applies = not need.marker or any(need.marker.evaluate({"extra": extra}) for extra in ("", *extras))
        key = (canonicalize_name(need.name), frozenset(need.extras))
        if applies and key not in found:
            found.add(key)
            all_that_is_needed_by(need.name, need.extras, found)
    return found


def test_constraints_pin_everything_that_is_installed():
    if "lowest" in Path(sys.prefix).parts:
        pytest.skip("The oldest versions need other libraries")
    needed = {name for name, _extras in all_that_is_needed_by("crewtrack", ["dev"], set())}
    assert {"werkzeug", "pytest"} <= needed
    assert needed - pinned_in(ROOT / "constraints.txt").keys() == set()


def test_the_windows_pins_follow_the_constraints():
    """If this fails, run `make windows-pins`."""
    constraints = pinned_in(ROOT / "constraints.txt")
    for name in ("product", "tests", "tools"):
        assert pinned_in(ROOT / "windows" / "pins" / f"{name}.txt").items() - constraints.items() == set()
    product = pinned_in(ROOT / "windows" / "pins" / "product.txt")
    assert {canonicalize_name(need.name) for need in product_requirements()} - product.keys() == set()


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
