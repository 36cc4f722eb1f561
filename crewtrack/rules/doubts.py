"""R17: what waits for the supervisor because the records may mean two things, and how it is settled."""

from datetime import date
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import Term


class DoubtKind(Term):
    """In the order in which they are listed: those that can bar all duty come first."""

    DUE_DATE = "due_date", N_("Which due date?")
    ABSENCE = "absence", N_("Absent on which days?")
    GRADE = "grade", N_("Which grade, and from when?")
    LOCO = "loco", N_("Which last day for the loco type?")
    RUN_WHILE_ABSENT = "run_while_absent", N_("A run on a day of absence")
    RUNS_DISAGREE = "runs_disagree", N_("Which record of the run is right?")
    SAME_JOURNEY = "same_journey", N_("One run or two?")
    HELD_BACK = "held_back", N_("Held back from a file")
    REPORTED_RUN = "reported_run", N_("Run reported as missing")
    NO_SECTION = "no_section", N_("Rostered on no section")


class Ruling(Term):
    """An answer to a doubt."""

    ONE_RUN = "one_run", N_("One run")
    TWO_RUNS = "two_runs", N_("Two runs")
    KEEP_OUT = "keep_out", N_("Keep it out")
    RESTORE = "restore", N_("Restore")
    NOT_MADE = "not_made", N_("Do not record it")
    WAS_MADE = "was_made", N_("It was made: record it")
    EARLIER_DATE = "earlier_date", N_("The earlier date is right")
    LATER_DATE = "later_date", N_("The later date is right")
    LOWER_GRADE = "lower_grade", N_("The lower grade is right")
    HIGHER_GRADE = "higher_grade", N_("The higher grade is right")
    FIRST_RIGHT = "first_right", N_("Record 1 is right")
    SECOND_RIGHT = "second_right", N_("Record 2 is right")
    BOTH_RIGHT = "both_right", N_("Both are right")
    CAME_BACK = "came_back", N_("They came back early")
    WAS_ABSENT = "was_absent", N_("They were absent")
    ASK_AGAIN = "ask_again", N_("Take the answer back")


class Side(NamedTuple):
    """One of two records that disagree."""

    text: str
    source: str  # where it came from, in words


class Doubt(NamedTuple):
    kind: DoubtKind
    member: Member | None  # none: it is about the line
    text: str  # with what was assumed
    number: int  # with the kind, it names the doubt
    rulings: tuple[Ruling, ...] = ()  # the first upholds what was assumed, if any does
    since: date = date.min  # it has no bearing on an earlier day
    sides: tuple[Side, ...] = ()  # first the record that counts now, then the other
    outcomes: tuple[str, ...] = ()  # what each of the rulings would do
    matters: bool = True  # some answer would change what is owed or may be worked today, or a breach
    import_id: int | None = None  # of a list that gave less than the record: its doubts are settled together
    assumed: str = ""  # what counts meanwhile, for showing under the sides in place of `text`

    def as_data(self) -> dict[str, object]:
        """As the command line gives it."""
        return {
            "crew_id": self.member and self.member.crew_id,
            "kind": self.kind.value,
            "text": self.text,
            "records": [side._asdict() for side in self.sides],
            "answers": [
                {"answer": ruling.value, "outcome": outcome}
                for ruling, outcome in zip(self.rulings, self.outcomes, strict=False)
            ],
        }
