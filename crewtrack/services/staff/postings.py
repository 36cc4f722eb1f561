"""Where a person has served, and on which sections (R16).

The staff record holds the last posting. A change leaves behind a row for the posting that it ends.
Callers check the permission, make the audit entry and call `ctx.redate`.
"""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise, zip_longest
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.rules.service import Posting
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Lobby, Person, PostingRow
from crewtrack.store.service import postings_of


class Transfer(NamedTuple):
    """A move from one lobby of this installation to another."""

    left: PostingRow
    from_lobby: str
    to_lobby: str
    to_crew_id: str


def transfers_of(ctx: Context, person: Person) -> list[Transfer]:
    """The person's transfers in date order. The last may be still to come."""
    rows = postings_of(ctx.db, [person.id])
    postings = [*(_as_posting(row) for row in rows), _last(person)]
    return [
        Transfer(row, _lobby_code(ctx, old), _lobby_code(ctx, new), new.crew_id)
        for row, (old, new) in zip(rows, pairwise(postings), strict=True)
        if old.lobby_id != new.lobby_id
    ]


def has_served_as(ctx: Context, person: Person, crew_id: str, lobby: str) -> bool:
    """Whether the person has this crew ID in this lobby at any time, past or to come."""
    postings = [*map(_as_posting, postings_of(ctx.db, [person.id])), _last(person)]
    return any(posting.crew_id == crew_id and _lobby_code(ctx, posting) == lobby for posting in postings)


def change_roster(ctx: Context, person: Person, roster: list[str], day: date, entry: int) -> None:
    """Changes the roster from that day until the next change on record."""
    following = end_posting(ctx, person, day, entry)
    _set_roster(following, roster)


def take_back_roster(ctx: Context, person: Person, entered_in: int, withdrawn_in: int) -> None:
    """Puts the roster back as if the audit entry `entered_in` had never changed it."""
    rows = postings_of(ctx.db, [person.id])
    for row, following in zip_longest(rows, rows[1:]):
        if row.entered_in == entered_in:
            _set_roster(following or person, row.roster)
            row.withdrawn_in = withdrawn_in


def end_posting(ctx: Context, person: Person, day: date, entry: int) -> PostingRow | Person:
    """Records the posting that ends on that day. Gives the row that describes the posting after it."""
    later = next((row for row in postings_of(ctx.db, [person.id]) if row.day > day), None)
    _changed_on, crew_id, lobby_id, roster = _as_posting(later) if later else _last(person)
    ctx.db.add(
        PostingRow(
            person_id=person.id, day=day, crew_id=crew_id, lobby_id=lobby_id, roster=roster, entered_in=entry
        )
    )
    return later or person


def _lobby_code(ctx: Context, posting: Posting) -> str:
    return ctx.db.get_one(Lobby, posting.lobby_id).code


def _set_roster(following: PostingRow | Person, roster: list[str]) -> None:
    if isinstance(following, Person):
        following.last_roster = roster
    else:
        following.roster = roster


def _as_posting(row: PostingRow) -> Posting:
    return Posting(row.day, row.crew_id, row.lobby_id, row.roster)


def _last(person: Person) -> Posting:
    return Posting(date.max, person.last_crew_id, person.last_lobby_id, person.last_roster)


def promotions_of(ctx: Context, person: Person) -> Sequence[PromotionRow]:
    """The person's promotions in force, in date order."""
    ctx.require_or_self(Permission.READ, person)
    theirs = (PromotionRow.person_id == person.id) & PromotionRow.in_force()
    return ctx.db.scalars(
        select(PromotionRow).where(theirs).order_by(PromotionRow.day, PromotionRow.id)
    ).all()
