"""The inquiry file as a PDF: one person on one date, and the records behind the answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from crewtrack.documents.long_pdf import Progress, render_long_pdf
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.reasons import explain
from crewtrack.rules.standing import Standing


class Stamp(NamedTuple):
    """Who did something, and when, as the audit trail has it."""

    number: int
    at: datetime
    actor: str
    import_id: int | None = None
    reason: str | None = None


class Evidence(NamedTuple):
    """One line of the file: a record, with who entered it and who withdrew it."""

    is_run: bool
    day: date
    title: str
    text: str
    entered: Stamp
    withdrawn: Stamp | None

    @property
    def lines(self) -> int:
        """How many lines it takes on the page."""
        return 3

    def changed_after(self, day: date) -> bool:
        """Whether it was entered or withdrawn after that day."""
        return (self.withdrawn or self.entered).at.date() > day


@dataclass(frozen=True)
class Inquiry:
    """Everything that the inquiry file prints."""

    standing: Standing
    former_ids: Sequence[str]
    grade_then: str
    certificate: str
    bars: Sequence[Bar]  # all but the road
    evidence: Sequence[Evidence]  # runs last; the latest first
    drawn_by: str
    drawn_at: datetime
    seal: str
    verdict: str = ""
    runs_that_day: Sequence[tuple[str, str]] = ()  # each with its breach, if it was one


def write_inquiry(inquiry: Inquiry, *, made_up: bool = False, progress: Progress | None = None) -> bytes:
    """Draws the inquiry file."""
    return render_long_pdf(
        "inquiry.html",
        inquiry.evidence,
        progress,
        made_up=made_up,
        inquiry=inquiry,
        explain=explain,
        changed_later=sum(1 for line in inquiry.evidence if line.changed_after(inquiry.standing.on)),
    )
