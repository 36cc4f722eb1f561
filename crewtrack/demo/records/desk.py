"""Absences, other tests, bookings in each state, and something to check."""

from datetime import timedelta

from crewtrack.demo.division import Division
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.terms import AbsenceKind, Duty
from crewtrack.services.context import Context
from crewtrack.services.desk import bookings, planning
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.other_tests import add_test
from crewtrack.services.road.runs import add_runs
from crewtrack.services.transactions import change

# Story, which of its people, kind, and the first and last day as days ago.
_ABSENCES = (
    ("on_long_leave", 0, AbsenceKind.LEAVE, 108, -80),
    ("on_long_leave", 1, AbsenceKind.SICKNESS, 108, None),
    ("away_for_years", 0, AbsenceKind.DEPUTATION, 725, 3),
    ("away_for_years", 1, AbsenceKind.DEPUTATION, 725, -10),
    ("expiring_next_month", 0, AbsenceKind.TRAINING, -5, -40),
    ("lapsed", 0, AbsenceKind.LEAVE, -2, -3),
    ("steady", 3, AbsenceKind.LEAVE, -7, -18),
)
_TESTS = (("PME", 4 * 365), ("REFT", 3 * 365), ("ASIG", 365))
_TESTED_STAFF = 24


def add(division: Division) -> None:
    _add_all(division.ctx, division)


@change
def _add_all(ctx: Context, division: Division) -> None:
    for story, number, kind, first, last in _ABSENCES:
        last_day = None if last is None else division.ago(last)
        add_absence(ctx, division.person(story, number), kind, division.ago(first), last_day)
    for number in range(_TESTED_STAFF):
        person = division.person("steady", number * 3)
        for position, (test, valid_days) in enumerate(_TESTS):
            # The first three people have each let a different test run out.
            due = division.ago(1 if number == position else -division.rng.randrange(5, valid_days))
            add_test(ctx, person, test, due, due - timedelta(days=valid_days))
    _book(ctx, division)
    _leave_doubts(ctx, division)


def _book(ctx: Context, division: Division) -> None:
    """The lapsed and the expiring are left for the visitor to book."""
    for story, number, days_ahead in (("newcomer", 0, 0), ("just_promoted", 0, 1), ("newcomer", 1, 2)):
        person = division.person(story, number)
        (plan,) = planning.draw_up(ctx, {person: []}, division.ago(-days_ahead))
        runs = [run for section in plan.sections for run in section.runs or ()]
        bookings.book(ctx, [bookings.Wanted(person, run) for run in runs])
    for story, state, reason in (
        ("lapsed_long", BookingState.MISSED, "The train was cancelled"),
        ("breach", BookingState.CANCELLED, "Called to an inquiry"),
        ("short_workings", BookingState.DONE, ""),
    ):
        person = division.person(story)
        (plan,) = planning.draw_up(ctx, {person: []}, division.today)
        first = next(run for section in plan.sections for run in section.runs or ())
        (booking,) = bookings.book(ctx, [bookings.Wanted(person, first)])
        if state is BookingState.DONE:
            # Given in full, since the booked train may leave later today.
            bookings.record_made(ctx, person, booking, bookings.as_booked(first))
        else:
            bookings.give_up(ctx, person, booking, state, reason)


def _leave_doubts(ctx: Context, division: Division) -> None:
    """A medical that a later report brought forward, and a learning run that two clerks noted."""
    for days_ahead in (400, -2):
        add_test(ctx, division.person("steady", 1), "PME", division.ago(-days_ahead))
    run = Run(to_minute(division.ago(2)), None, Duty.LEARNING, ctx.railway.network.sections["AMG-HRV"].path)
    add_runs(ctx, [(division.person("away_for_years"), [run, run._replace(train="BOXN")])])
