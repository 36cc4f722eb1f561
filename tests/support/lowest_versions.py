"""Prints a constraints file that holds each dependency to the least version that pyproject.toml allows."""

import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement


def declared():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    requirements = map(Requirement, project["project"]["dependencies"])
    return {
        one.name: next(bound.version for bound in one.specifier if bound.operator == ">=")
        for one in requirements
    }


if __name__ == "__main__":
    sys.stdout.writelines(f"{name}=={version}\n" for name, version in declared().items())
