"""R17: what waits for the supervisor because the records may mean two things, and how it is settled."""

from datetime import date
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Term


class DoubtKind(Term):
    DUE_DATE = "due_date", N_("Due date brought forward")
    SAME_JOURNEY = "same_journey", N_("One run or two?")
    HELD_BACK = "held_back", N_("Held back from a file")
    REPORTED_RUN = "reported_run", N_("Run reported as missing")
    NO_SECTION = "no_section", N_("Rostered on no section")


class Ruling(Term):
    ONE_RUN = "one_run", N_("One run")
    TWO_RUNS = "two_runs", N_("Two runs")
    KEEP_OUT = "keep_out", N_("Keep it out")
    RESTORE = "restore", N_("Restore")
    NOT_MADE = "not_made", N_("Do not record it")
    WAS_MADE = "was_made", N_("It was made: record it")
    EARLIER_DATE = "earlier_date", N_("The earlier date is right")
    LATER_DATE = "later_date", N_("The later date is right")


class Doubt(NamedTuple):
    kind: DoubtKind
    member: Member | None  # none: it is about the line
    text: str  # with what was assumed
    number: int  # with the kind, it names the doubt
    rulings: tuple[Ruling, ...] = ()  # the first upholds what was assumed
    since: date = date.min  # it has no bearing on an earlier day

    def as_data(self) -> dict[str, object]:
        """As the command line gives it."""
        return {"crew_id": self.member and self.member.crew_id, "kind": self.kind.value, "text": self.text}
