"""What a change would do to people's standing today, found by making it and throwing it away."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sqlalchemy import true

from crewtrack import clock
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Portion
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import memories_on, standing_of
from crewtrack.services.transactions import rehearsal
from crewtrack.store.models.staff import Person


class Shift(NamedTuple):
    """A person's portions on one section, before and after a change.

    One side is empty if the section joins or leaves the person's roster.
    """

    member: Member
    section: str
    before: Sequence[Portion]
    after: Sequence[Portion]


class Consequences(NamedTuple):
    people: int  # whose standing changes, in any lobby
    shifts: list[Shift]  # of those that the asker may see; first where fitness changes


def consequences(ctx: Context, act: Callable[[], object], person: Person | None = None) -> Consequences:
    """What `act` would do to one person, or to everyone in service. `act` checks its own permission."""
    today = clock.today()
    who = (Person.id == person.id) if person else true()

    def standings() -> dict[int, Standing]:
        people = memories_on(ctx, today, who & in_service(today))
        return {rostered.member.id: standing_of(ctx, rostered, today) for rostered in people}

    with rehearsal(ctx):
        before = standings()
        act()
        after = standings()
    shifts = [shift for key in before if key in after for shift in _shifts(before[key], after[key])]
    seen = [shift for shift in shifts if ctx.actor.may(Permission.READ, shift.member.lobby)]
    seen.sort(key=lambda shift: _is_current(shift.before) == _is_current(shift.after))
    return Consequences(len({shift.member.id for shift in shifts}), seen)


def _is_current(portions: Sequence[Portion]) -> bool:
    return all(portion.verdict.state is State.CURRENT for portion in portions)


def _shifts(before: Standing, after: Standing) -> list[Shift]:
    if before.portions == after.portions:
        return []
    found = []
    for name in dict.fromkeys(portion.section for portion in before.portions + after.portions):
        old = [portion for portion in before.portions if portion.section == name]
        new = [portion for portion in after.portions if portion.section == name]
        if old != new:
            found.append(Shift(before.member, name, old, new))
    return found
