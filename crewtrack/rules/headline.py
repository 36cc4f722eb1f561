"""The one sentence that opens a person's page and their inquiry file."""

from datetime import date
from typing import NamedTuple

from crewtrack.i18n import _, ngettext
from crewtrack.rules.dates import show_date
from crewtrack.rules.day_work import workable_sections
from crewtrack.rules.fitness import Papers, bars_apart_from_the_road
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Standing
from crewtrack.rules.terms import State, Territory


class Headline(NamedTuple):
    tone: str  # good, warning or bad
    text: str


def headline(standing: Standing, papers: Papers, railway: Railway, *, is_own: bool = False) -> Headline:
    """`is_own` when it is said to the person themselves."""
    on = standing.on
    if bars_apart_from_the_road(papers, on, is_automatic=False):
        words = _("You may not work on %(day)s.", day=show_date(on))
        return Headline("bad", words if is_own else _("May not work on %(day)s.", day=show_date(on)))
    if not standing.member.grade.is_running:
        return Headline("good", _("Nothing bars you from duty.") if is_own else _("Nothing bars duty."))
    rostered = list(dict.fromkeys(portion.section for portion in standing.portions))
    if not rostered:
        return Headline("warning", _("Rostered on no section, so no road is tracked."))
    workable = workable_sections(standing)
    if bars_apart_from_the_road(papers, on, is_automatic=True):
        workable = [name for name in workable if not _has_automatic(name, on, railway)]
    said = _sections(workable, [name for name in rostered if name not in workable], is_own)
    lapses = [one.verdict.valid_until for one in standing.portions if one.verdict.state is State.CURRENT]
    if next_lapse := min(filter(None, lapses), default=None):
        said += " " + _("Next lapse: %(day)s.", day=show_date(next_lapse))
    return Headline("good" if workable == rostered else "warning" if workable else "bad", said)


def headline_with_breaches(said: Headline, breaches: int) -> Headline:
    """Standing is as at the day's end: a road learnt by evening may have been worked that morning."""
    if not breaches:
        return said
    words = ngettext(
        "Not competent for %(num)s run worked that day: the road was not current.",
        "Not competent for %(num)s runs worked that day: the road was not current.",
        breaches,
    )
    return Headline("bad", words + " " + _("At the end of the day: %(verdict)s", verdict=said.text))


def _sections(workable: list[str], barred: list[str], is_own: bool) -> str:
    names = {"workable": ", ".join(workable), "barred": ", ".join(barred)}
    if not workable:
        return (
            _("You may not work %(barred)s.", **names) if is_own else _("May not work %(barred)s.", **names)
        )
    if barred and is_own:
        return _("You may work %(workable)s, but not %(barred)s.", **names)
    if barred:
        return _("May work %(workable)s, but not %(barred)s.", **names)
    if len(workable) > 1:
        count = len(workable)
        names["workable"] = _("both sections") if count == 2 else _("all %(count)s sections", count=count)
    return _("You may work %(workable)s.", **names) if is_own else _("May work %(workable)s.", **names)


def _has_automatic(section: str, on: date, railway: Railway) -> bool:
    stretches = railway.network.sections[section].path.stretches
    tracks = railway.tracks_on(on).items()
    return any(track.territory is Territory.AUTOMATIC and laid & stretches for track, laid in tracks)
