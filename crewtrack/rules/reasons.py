"""Verdicts in plain words, in the language in force."""

from collections.abc import Collection
from datetime import date

from crewtrack.i18n import _, ngettext
from crewtrack.rules.books.road import Band
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.breaches import Fault
from crewtrack.rules.dates import show_date
from crewtrack.rules.debt import Debt
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import ChangeKind, State, Territory
from crewtrack.rules.verdicts import Grounds, Portion, Verdict


def explain(verdict: Verdict, day: date) -> str:
    """Sentences that say why the person has this verdict on that day, and what would put it right."""
    sentences = [why(verdict, day)]
    if verdict.grounds:
        if not _scale_is_the_debt(verdict.grounds, verdict.extra_runs):
            sentences.append(_scale(verdict.grounds))
        if verdict.extra_runs:
            sentences.append(_("Extra trips ordered by the branch officer come on top."))
    if not verdict.debt.is_paid:
        sentences.append(_("Still owed: %(runs)s.", runs=describe_debt(verdict.debt)))
    return " ".join(sentences)


def why(verdict: Verdict, day: date) -> str:
    """The first sentence of `explain`, for places that show the runs owed in columns."""
    if verdict.last_run is None or verdict.valid_until is None:
        return _why_not_learnt(verdict.grounds)
    dates = {"last": show_date(verdict.last_run), "until": show_date(verdict.valid_until)}
    if verdict.grounds:
        away = (verdict.grounds.band or _default_band(verdict.last_run, day)).describe()
        return _("Last ran %(last)s, valid until %(until)s; away %(away)s.", away=away, **dates)
    if verdict.state is State.EXTRA_DUE:
        if verdict.extra_runs:
            return _("The road is known, but the branch officer has ordered extra trips.")
        return _("The road is known, but a line has been added to it.")
    if verdict.learnt_on:
        return _(
            "Learning ended on %(day)s; the written declaration is still to be made.",
            day=show_date(verdict.learnt_on),
        )
    return _("Last ran %(last)s, so valid until %(until)s.", **dates)


def in_brief(verdict: Verdict) -> str:
    """A verdict in a few words, for a list of people whose standing changes."""
    if verdict.state is State.CURRENT and verdict.valid_until:
        return _("Current until %(day)s", day=show_date(verdict.valid_until))
    return ", ".join(filter(None, (verdict.state.label, describe_debt(verdict.debt))))


def portions_in_brief(portions: Collection[Portion]) -> str:
    """The verdicts on one section's portions, in a few words and on a line each."""
    return "\n".join(
        f"{start}–{end}: {in_brief(verdict)}" if len(portions) > 1 else in_brief(verdict)
        for _section, start, end, verdict in portions
    )


def describe_debt(debt: Debt) -> str:
    """A debt in words, as round trips where the runs pair up: "2 round trips (1 by night), 1 run UP"."""
    runs = debt.runs
    nights = debt.nights
    pairs = min(runs.up, runs.down)
    night_pairs = min(nights.up, nights.down)
    # A lone night run is told of beside a lone run, so it takes one pair apart if it must.
    pairs = min(pairs, runs.up - nights.up + night_pairs, runs.down - nights.down + night_pairs)
    up = runs.up - pairs
    down = runs.down - pairs
    either = runs.either
    parts = [
        _("%(runs)s (%(count)s by night)", runs=words, count=by_night) if by_night else words
        for count, by_night, words in (
            (pairs, night_pairs, _round_trips(pairs)),
            (up, nights.up - night_pairs, ngettext("%(num)s run UP", "%(num)s runs UP", up)),
            (down, nights.down - night_pairs, ngettext("%(num)s run DOWN", "%(num)s runs DOWN", down)),
            (either, 0, ngettext("%(num)s run either way", "%(num)s runs either way", either)),
        )
        if count
    ]
    if nights.either:
        parts.append(_("%(count)s of them by night", count=nights.either))
    parts += [_("a run on line %(line)s", line=line) for line in debt.lines]
    return ", ".join(parts)


def _round_trips(count: int) -> str:
    return ngettext("%(num)s round trip", "%(num)s round trips", count)


def describe_faults(faults: tuple[Fault, ...]) -> str:
    return "; ".join(f"{fault.start}–{fault.end}: {fault.state.label}" for fault in faults)


def _why_not_learnt(grounds: Grounds | None) -> str:
    if grounds and grounds.under_way and grounds.reset is None:
        return _("First learning of this road is under way.")
    if grounds is None or grounds.reset is None:
        return _("No record shows that this road was ever learnt.")
    day = show_date(grounds.reset.day)
    if grounds.reset.change is None and grounds.reset_grades != {Grade.LPG}:
        return _("Promoted on %(day)s, so the road is learnt afresh.", day=day)
    if grounds.reset.change is None:
        return _("Became a goods loco pilot on %(day)s, so the road is learnt afresh.", day=day)
    if grounds.reset.change is ChangeKind.REALIGNMENT:
        return _("The line was realigned on %(day)s, so it is new to everyone.", day=day)
    if grounds.reset.change is ChangeKind.AUTOMATIC:
        return _("Automatic signalling came on %(day)s, so the road is learnt afresh.", day=day)
    return _(
        "%(change)s on %(day)s, so the road is learnt afresh.", change=grounds.reset.change.label, day=day
    )


def _default_band(last_run: date, day: date) -> Band:
    """The default book's band of time away. It is for grounds that an outside caller made with no band."""
    return DEFAULT_BOOK.edition_on(day).band(last_run, day)


def _scale_is_the_debt(grounds: Grounds, extra_runs: int) -> bool:
    """Whether giving the rule's figure would only repeat what is still owed."""
    return (
        grounds.territory is Territory.PLAIN and grounds.both_ways and not (grounds.under_way or extra_runs)
    )


def _scale(grounds: Grounds) -> str:
    single = ngettext("%(num)s run", "%(num)s runs", grounds.trips)
    trips = _round_trips(grounds.trips) if grounds.both_ways else single
    if grounds.night_trips:
        trips = _("%(runs)s (%(count)s by night)", runs=trips, count=grounds.night_trips)
    if grounds.territory is Territory.GHAT:
        return _("On a ghat that takes %(trips)s.", trips=trips)
    if grounds.territory is Territory.AUTOMATIC:
        return _("In automatic territory that takes %(trips)s.", trips=trips)
    return _("That takes %(trips)s.", trips=trips)
