"""One record applied to a person's knowledge, on the stretches that it names."""

from datetime import date
from functools import partial

from crewtrack.rules import transitions
from crewtrack.rules.history import Declaration, Event, ExtraOrder, History, OpeningEntry, Promotion, Run
from crewtrack.rules.knowledge import Lesson, LineDebt, Reset
from crewtrack.rules.memory import Groups, changed
from crewtrack.rules.network import EVERYWHERE
from crewtrack.rules.railway import AddedLine, Effect, Railway, Renewal
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

# Within a day. Runs come last, so a declaration dated on the day of a run is in time (R6).
_ORDER = (AddedLine, Renewal, Promotion, OpeningEntry, ExtraOrder, Declaration)


def event_order(event: Event | Effect) -> tuple[date, int]:
    return event.day, _ORDER.index(type(event))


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
        return changed(groups, path.stretches, partial(transitions.after_opening, day=day))
    if run.duty is Duty.WORKING:
        return changed(
            groups, path.stretches, partial(transitions.after_working, day=day, book=settings.book)
        )
    by_night = settings.is_by_night(run.departs, run.arrives)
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
                groups = changed(groups, stretches, learn)
    return groups
