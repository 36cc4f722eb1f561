"""What is known about records of runs apart from their contents: their sources, and answers given."""

from collections.abc import Callable, Collection, Mapping
from enum import Enum, auto
from typing import NamedTuple

Pair = frozenset[int]
"""The numbers of two records."""


class SourceKind(Enum):
    IMPORT = auto()  # a file or an API request
    FORM = auto()
    SLIP = auto()  # all of a person's bookings that were marked as made


class Source(NamedTuple):
    kind: SourceKind
    number: int = 0  # of the import, or of the form's audit entry


THE_SLIP = Source(SourceKind.SLIP)
NEW_FORM = Source(SourceKind.FORM)

Sources = Mapping[int, frozenset[Source]]
"""The sources that tell of each record, by the record's number."""


class Evidence(NamedTuple):
    """Everything apart from the records themselves that decides which of them are one journey."""

    said_two: Collection[Pair] = ()
    said_one: Collection[Pair] = ()
    said_right: Collection[tuple[int, int]] = ()  # the record that is right, then the one that is wrong
    # Few records ever need their sources, so these are fetched on request. Without it there is one source.
    find_sources: Callable[[Collection[int]], Sources] | None = None
    unsaved_source: Source = NEW_FORM  # of any record that `find_sources` does not know


NO_EVIDENCE = Evidence()
