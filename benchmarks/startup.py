"""`crewtrack --help`."""

import subprocess
import sys
from functools import partial

from benchmarks.measuring import median_of, milliseconds, report, seconds


def main() -> None:
    print("\nStart-up")
    report("crewtrack --help", _python("-m", "crewtrack", "--help"), f"bare Python {_python('-c', 'pass')}")


def _python(*arguments: str) -> str:
    run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
    return milliseconds(median_of(9, partial(seconds, run)))
