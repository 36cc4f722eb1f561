"""Sorting and searching any list whose rows have a `member`."""

from collections.abc import Callable
from typing import Any

BY_PERSON: dict[str, Callable[[Any], Any]] = {
    "crew_id": lambda row: row.member.crew_id,
    "name": lambda row: row.member.name.casefold(),
}


def person_text(row: Any) -> str:
    return f"{row.member.crew_id} {row.member.name} {row.member.grade}"
