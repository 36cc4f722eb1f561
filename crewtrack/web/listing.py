"""Long lists: searched, sorted and paged by the query string's `q`, `sort` and `page`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from urllib.parse import quote, urlencode

from flask import request

from crewtrack.rules.name_search import has_words

T = TypeVar("T")

PAGE_SIZE = 50


@dataclass(frozen=True)
class Page(Generic[T]):
    rows: Sequence[T]
    total: int
    number: int
    sort: str = ""  # with a leading "-" when descending
    size: int = PAGE_SIZE

    @property
    def first(self) -> int:
        return (self.number - 1) * self.size + 1

    @property
    def has_next(self) -> bool:
        return self.number * self.size < self.total


def search_words() -> list[str]:
    return request.args.get("q", "").casefold().split()


def chosen_sort(sorts: Iterable[str], default: str) -> str:
    asked = request.args.get("sort", "")
    return asked if asked.removeprefix("-") in sorts else default


def page_from(
    total: int, fetch: Callable[[int, int], Sequence[T]], sort: str = "", size: int = PAGE_SIZE
) -> Page[T]:
    """One page of a list that the database pages. `fetch` takes an offset and a limit."""
    last = max(1, -(-total // size))
    number = min(max(1, request.args.get("page", 1, type=int)), last)
    return Page(fetch((number - 1) * size, size), total, number, sort, size)


def page_of(
    rows: Iterable[T],
    sorts: Mapping[str, Callable[[T], Any]],
    text: Callable[[T], str],
    size: int = PAGE_SIZE,
) -> Page[T]:
    """One page of a list in memory.

    The first sort is the default, and `text` gives what a search looks in.
    """
    if words := search_words():
        rows = [row for row in rows if has_words(text(row), words)]
    sort = chosen_sort(sorts, next(iter(sorts)))
    ordered = sorted(rows, key=sorts[sort.removeprefix("-")], reverse=sort.startswith("-"))
    return page_from(len(ordered), lambda offset, limit: ordered[offset : offset + limit], sort, size)


def this_page(**changes: object) -> str:
    """This page's address with some of its query changed; None drops a key."""
    query = {key: value for key, value in (request.args.to_dict() | changes).items() if value is not None}
    return f"{request.script_root}{quote(request.path)}?{urlencode(query)}"
