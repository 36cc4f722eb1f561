"""The one sentence that opens a person's page and their inquiry file."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.i18n import _, ngettext
from crewtrack.rules.clearance import clearance
from crewtrack.rules.dates import show_date
from crewtrack.rules.fitness import Papers
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Standing
from crewtrack.rules.terms import State


class Headline(NamedTuple):
    tone: str  # good, warning or bad
    text: str


def headline(standing: Standing, papers: Papers, railway: Railway, *, is_own: bool = False) -> Headline:
    """What the person may work on the day. Set `is_own` when it is said to the person themselves."""
    on = standing.on
    allowed = clearance(standing, papers, railway)
    if allowed.away or allowed.from_all_duty:
        words = _("You may not work on %(day)s.", day=show_date(on))
        return Headline("bad", words if is_own else _("May not work on %(day)s.", day=show_date(on)))
    if not standing.member.grade.is_running:
        return Headline("good", _("Nothing bars you from duty.") if is_own else _("Nothing bars duty."))
    if not standing.portions:
        return Headline("warning", _("Rostered on no section, so no road is tracked."))
    said = _sections(allowed.open_sections, allowed.closed_sections, is_own)
    verdicts = [portion.verdict for portion in standing.portions]
    lapses = [verdict.valid_until for verdict in verdicts if verdict.state is State.CURRENT]
    if next_lapse := min(filter(None, lapses), default=None):
        said += " " + _("Next lapse: %(day)s.", day=show_date(next_lapse))
    if allowed.cannot_work:
        return Headline("bad", said)
    return Headline("warning" if allowed.closed_sections else "good", said)


def headline_with_breaches(said: Headline, breaches: int) -> Headline:
    """The headline for a past day. A road that was learnt by evening may have been worked that morning."""
    if not breaches:
        return said
    words = ngettext(
        "Not competent for %(num)s run worked that day: the road was not current.",
        "Not competent for %(num)s runs worked that day: the road was not current.",
        breaches,
    )
    return Headline("bad", words + " " + _("At the end of the day: %(verdict)s", verdict=said.text))


def _sections(workable: Sequence[str], barred: Sequence[str], is_own: bool) -> str:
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
