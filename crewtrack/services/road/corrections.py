"""Putting a person's wrong record right: it is withdrawn with a reason, and the right one entered."""

from datetime import date

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.sameness import name_different_trains
from crewtrack.rules.network import Section
from crewtrack.services.context import Context
from crewtrack.services.entering import require_may_withdraw, same_thing, withdraw, withdraw_together
from crewtrack.services.road import records
from crewtrack.services.road.person_records import Dated, Withdrawable, find_own, find_run
from crewtrack.services.road.promotions import move_promotion
from crewtrack.services.road.runs import Tally, add_run
from crewtrack.services.transactions import change
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import Person, PersonRecord


def withdraw_record(ctx: Context, row: Withdrawable, reason: str) -> None:
    withdraw(ctx, row, reason)


@change
def correct_run(ctx: Context, person: Person, number: int, run: Run, reason: str) -> Tally:
    row = find_own(ctx, person, RunRow, number)
    require_may_withdraw(ctx, row, person)
    old = find_run(ctx, person, number)
    others = [other for other in same_thing(ctx, row) if _goes_too(find_run(ctx, person, other.id), old, run)]
    withdraw_together(ctx, person, row, others, reason)
    return add_run(ctx, person, run._replace(opening=row.opening and run.duty is row.duty))


def _goes_too(other: Run, old: Run, right: Run) -> bool:
    """Whether another record of the journey is withdrawn with the one that is corrected."""
    only_times = right._replace(departs=old.departs, arrives=old.arrives, opening=old.opening, id=old.id)
    if only_times._replace(signed_on=old.signed_on) != old:
        return True
    if right.day == old.day:
        # A record without times says nothing against new ones, and may have closed a booking.
        return other.is_timed
    # A mistyped date may have laid the run on top of a true one, which stays.
    return abs(right.departs - old.departs) <= MINUTES_A_DAY or not name_different_trains(
        other.train, old.train
    )


@change
def correct_day(ctx: Context, person: Person, row: Dated, day: date, reason: str) -> None:
    if isinstance(row, PromotionRow):
        move_promotion(ctx, person, row, day, reason)
        return
    withdraw(ctx, row, reason)
    if _enter_again(ctx, person, row, day) is None:
        raise Conflict(
            _("The same record stands under that date already. Withdraw this one instead."), "date"
        )


def _enter_again(
    ctx: Context, person: Person, row: OpeningEntryRow | DeclarationRow | ExtraOrderRow, day: date
) -> PersonRecord | None:
    path = ctx.routes.path(row.route_id)
    if isinstance(row, ExtraOrderRow):
        return records.add_extra_order(ctx, person, path, day, row.trips, row.approved_by)
    # The road as it was entered, whatever the section has become since.
    section = Section(row.section, path)
    if isinstance(row, DeclarationRow):
        return records.add_declaration(ctx, person, section, path, day)
    return records.add_opening_entry(ctx, person, section, day)
