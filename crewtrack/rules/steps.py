"""One record applied to a person's knowledge, on the stretches that it names."""

from collections.abc import Callable
from datetime import date
from functools import partial

from crewtrack.rules import transitions
from crewtrack.rules.history import Declaration, Event, ExtraOrder, History, OpeningEntry, Promotion, Run
from crewtrack.rules.knowledge import Knowledge, Lesson, LineDebt, Reset
from crewtrack.rules.memory import Groups, changed
from crewtrack.rules.network import EVERYWHERE
from crewtrack.rules.railway import AddedLine, EasierEdition, Effect, Railway, Renewal
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

# Within a day. Runs come last, so a declaration dated on the day of a run is in time (R6).
_ORDER = (AddedLine, Renewal, Promotion, EasierEdition, OpeningEntry, ExtraOrder, Declaration)

_Change = Callable[[Knowledge], Knowledge]


def event_order(event: Event | Effect | EasierEdition) -> tuple[date, int]:
    return event.day, _ORDER.index(type(event))


def apply_dated(groups: Groups, event: Event | Effect | EasierEdition, railway: Railway) -> Groups:
    """Applies anything but a run."""
    if not isinstance(event, EasierEdition):
        return apply_event(groups, event, railway.settings)
    for track, of_that_track in railway.tracks_on(event.day).items():
        judge_again = partial(
            transitions.after_new_edition, track=track, day=event.day, settings=railway.settings
        )
        groups = changed(groups, of_that_track, judge_again)
    return groups


def apply_event(groups: Groups, event: Event | Effect, settings: Settings) -> Groups:
    day = event.day
    match event:
        case Promotion():
            reset = partial(transitions.after_reset, reset=Reset(day, None))
            resets = settings.book.edition_on(day).resets(event.from_grade, event.to_grade)
            return changed(groups, EVERYWHERE, reset) if resets else groups
        case Renewal():
            reset = partial(transitions.after_reset, reset=Reset(day, event.kind))
            return changed(groups, event.stretches, reset)
        case AddedLine():
            debt = LineDebt(event.line, event.waived_from)
            owe = partial(transitions.after_added_line, debt=debt, day=day, book=settings.book)
            return changed(groups, event.stretches, owe)
        case OpeningEntry():
            return changed(groups, event.path.stretches, partial(transitions.after_opening, day=day))
        case ExtraOrder():
            order = partial(transitions.after_extra_order, trips=event.trips, settings=settings)
            return changed(groups, event.path.stretches, order)
        case Declaration():
            return changed(groups, event.path.stretches, partial(transitions.after_declaration, day=day))


def apply_run(groups: Groups, run: Run, history: History, railway: Railway) -> Groups:
    if run.duty is Duty.SPARE:
        return groups
    day = run.day
    path = run.path
    settings = railway.settings
    if run.duty is Duty.WORKING and run.opening:
        return changed(groups, path.stretches, _dated_early(run, partial(transitions.after_opening, day=day)))
    if run.duty is Duty.WORKING:
        work = partial(transitions.after_working, day=day, book=settings.book)
        return changed(groups, path.stretches, _dated_early(run, work))
    by_night = run.is_by_night(settings)
    must_declare = not history.surely_among(settings.spared_declaring(day), day)
    for track, of_that_track in railway.tracks_on(day).items():
        for up, passed in ((True, path.forward), (False, path.backward)):
            if stretches := passed & of_that_track:
                learn = partial(
                    transitions.after_learning,
                    lesson=Lesson(day, up, by_night, run.line),
                    track=track,
                    must_declare=must_declare,
                    settings=settings,
                )
                groups = changed(groups, stretches, _dated_early(run, learn))
    return groups


def _dated_early(run: Run, change: _Change) -> _Change:
    """Where rivals give a run different dates, it is judged on the last and keeps the road from the first."""
    if not run.rivals:
        return change
    first_day = min(record.day for record in (run, *run.rivals))

    def with_the_first_day(before: Knowledge) -> Knowledge:
        after = change(before)
        if after.last_run != run.day:
            return after
        return after._replace(last_run=max(first_day, before.last_run or first_day))

    return with_the_first_day
