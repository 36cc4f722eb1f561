"""What a person may work on one day: their roads and their papers, taken together."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.fitness import Papers, absence_bars, automatic_bars, duty_bars
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Section, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Standing
from crewtrack.rules.terms import State, Territory


class Clearance(NamedTuple):
    """What bars a person on one day, and which of their sections are left to them."""

    away: Sequence[Bar]  # the absences that cover the day
    from_all_duty: Sequence[Bar]  # the end of service, the certificate and overdue tests
    from_automatic: Sequence[Bar]  # what bars automatic stretches only
    open_sections: Sequence[str]  # the road is current from end to end, and `from_automatic` does not apply
    closed_sections: Sequence[str]  # the rest of their roster

    @property
    def bars(self) -> list[Bar]:
        """Everything that bars them apart from the road and absence."""
        return [*self.from_all_duty, *self.from_automatic]

    @property
    def workable(self) -> Sequence[str]:
        """The sections over which `check` finds them fit from end to end."""
        return () if self.away or self.from_all_duty else self.open_sections

    @property
    def cannot_work(self) -> bool:
        """Whether they could work nothing even if present. Having no section is not in itself a bar."""
        return bool(self.from_all_duty or (self.closed_sections and not self.open_sections))

    @property
    def is_barred(self) -> bool:
        """Whether anything but absence keeps them from any part of their duty."""
        return bool(self.from_all_duty or self.from_automatic or self.closed_sections)


def clearance(standing: Standing, papers: Papers, railway: Railway) -> Clearance:
    """The clearance of someone whose roads have been judged already."""
    is_known: dict[str, bool] = {}
    for portion in standing.portions:
        is_current = portion.verdict.state is State.CURRENT
        is_known[portion.section] = is_current and is_known.get(portion.section, True)
    return _clearance(is_known, papers, standing.on, railway)


def clearance_from_memory(
    sections: Sequence[Section], memory: Memory, papers: Papers, on: date, railway: Railway
) -> Clearance:
    """The same answer without working out what is owed, which is quicker for counts and plans."""
    book = railway.settings.book
    current = union(
        stretches
        for knowledge, stretches in memory.groups.items()
        if knowledge.state(on, book) is State.CURRENT
    )
    is_known = {section.name: not section.path.stretches & ~current for section in sections}
    return _clearance(is_known, papers, on, railway)


def _clearance(is_known: Mapping[str, bool], papers: Papers, on: date, railway: Railway) -> Clearance:
    from_automatic = automatic_bars(papers, on)
    shut = _automatic_sections(railway, on) if from_automatic else ()
    open_sections = [name for name, known in is_known.items() if known and name not in shut]
    return Clearance(
        away=absence_bars(papers, on),
        from_all_duty=duty_bars(papers, on),
        from_automatic=from_automatic,
        open_sections=open_sections,
        closed_sections=[name for name in is_known if name not in open_sections],
    )


@lru_cache(maxsize=8)
def _automatic_sections(railway: Railway, on: date) -> Collection[str]:
    """The names of the sections that have an automatic stretch on that day."""
    tracks = railway.tracks_on(on).items()
    automatic = union(stretches for track, stretches in tracks if track.territory is Territory.AUTOMATIC)
    return {name for name, section in railway.network.sections.items() if section.path.stretches & automatic}
