"""Taking figures, and printing them."""

import re
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def apart(work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """In a fresh process, so that it finds no cache warm and its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(work, *args, **kwargs).result()


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def cost(work: Callable[[], object]) -> Cost:
    """With this process's peak memory so far. Linux only: getrusage would count the parent's too."""
    taken = seconds(work)
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return Cost(taken, int(kilobytes) / 1024)


def median_of(times: int, figure: Callable[[], float]) -> float:
    return median(figure() for _time in range(times))


def p95(times: Iterable[float]) -> str:
    return milliseconds(quantiles(times, n=20)[-1])


def milliseconds(taken: float) -> str:
    return f"{taken * 1000:.{0 if taken >= 0.01 else 1}f} ms"


def report(work: str, figure: object, baseline: str = "") -> None:
    print(f"  {work:<58}{figure!s:<22}{baseline}".rstrip(), flush=True)
