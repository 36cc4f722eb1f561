"""What a kind of file is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from crewtrack.importing.rows.dates import Dates
from crewtrack.importing.tables.sheet import Cell, fold


@dataclass(frozen=True)
class Dated:
    """A column read by a method of its file's `Dates`."""

    method: Callable[[Dates, Cell], Any]


@dataclass(frozen=True)
class Column:
    name: str
    read: Callable[[Cell], Any] | Dated
    hint: str
    """What goes in it, for templates and the preview."""
    synonyms: str = ""
    """Other headings, split by commas, the surest first. Its name comes first, unless it is among them."""
    required: bool = False
    stand_ins: tuple[str, ...] | None = None
    """If given, a required column's cells may be empty, and any of these columns will do instead."""
    in_template: bool = True
    if_absent: str = ""
    """What is assumed without it, where that changes answers."""
    dispensable: bool = False
    """A bad cell is lost, and its row is not."""

    @cached_property
    def keys(self) -> tuple[str, ...]:
        listed = tuple(filter(None, map(fold, self.synonyms.split(","))))
        return listed if fold(self.name) in listed else (fold(self.name), *listed)


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    columns: tuple[Column, ...]

    @property
    def headings(self) -> list[str]:
        return [column.name for column in self.columns if column.in_template]
