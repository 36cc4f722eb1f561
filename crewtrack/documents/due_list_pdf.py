"""The due list as the document that an officer signs."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack import clock
from crewtrack.documents.long_pdf import Progress, render_long_pdf
from crewtrack.documents.tabbed import count_cell, day_cell, tabbed_row
from crewtrack.documents.wording import PART_TITLES, UNROSTERED, UNROSTERED_NOTE, show_runs_until, show_span
from crewtrack.i18n import _
from crewtrack.rules.books.wording import describe_clauses, table_rows
from crewtrack.rules.due_list import CertificateDue, DueList, PersonDue, notice_horizon
from crewtrack.rules.notices import notice_day
from crewtrack.rules.reasons import describe_debt, why
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, Territory
from crewtrack.rules.verdicts import Portion, Verdict

# Someone with more rows goes on in another block, so that every block fits a page.
ROWS_IN_A_BLOCK = 12
# What the first page holds of the summary, and how many letters go on a line of each of its columns.
_SUMMARY_LINES = 52
_LETTERS = (30, 52, 21, 18)


class Row(NamedTuple):
    text: str
    note: str = ""


class Block(NamedTuple):
    kind: str  # the part of the list that it is in
    member: Member | None  # none: nobody is in that part
    rows: Sequence[Row] = ()
    opens_kind: bool = True
    continued: bool = False

    @property
    def lines(self) -> int:
        return 1 + len(self.rows)


def due_list_pdf(due: DueList, *, made_up: bool = False, progress: Progress | None = None) -> bytes:
    edition = due.book.edition_on(due.on)
    certificates = [(one.member, [_certificate_row(one)]) for one in due.certificates]
    unrostered = [(member, [Row(_(UNROSTERED))]) for member in due.unrostered]
    blocks = [
        *_blocks("owed", _rows(due, due.owed)),
        *_blocks("declarations", _rows(due, due.declarations)),
        *_blocks("expiring", _rows(due, due.expiring)),
        *_blocks("certificates", certificates),
        *(_blocks("unrostered", unrostered) if unrostered else ()),
    ]
    return render_long_pdf(
        "due_list.html",
        blocks,
        progress,
        made_up=made_up,
        due=due,
        summary=_on_one_page(due.summary),
        now=clock.now(),
        titles=PART_TITLES | {"unrostered": UNROSTERED},
        runs_until=show_runs_until(due.runs_until),
        unrostered_note=_(UNROSTERED_NOTE),
        rule=due.book.rule,
        edition=edition,
        scale=table_rows(edition),
        clauses=describe_clauses(edition),
        territories=list(Territory),
        horizon=notice_horizon(due.month, due.book),
    )


def _on_one_page(summary: Sequence[PersonDue]) -> Sequence[PersonDue]:
    used = 0.0
    for count, (member, *texts) in enumerate(summary):
        cells = zip((f"{member.name} {member.crew_id} {member.grade}", *texts), _LETTERS, strict=True)
        used += 0.3 + max(1 + len(text) // letters for text, letters in cells)
        if used > _SUMMARY_LINES:
            return summary[:count]
    return summary


def _blocks(kind: str, people: Sequence[tuple[Member, list[Row]]]) -> Iterator[Block]:
    if not people:
        yield Block(kind, None)
    for number, (member, rows) in enumerate(people):
        for first in range(0, len(rows), ROWS_IN_A_BLOCK):
            yield Block(
                kind, member, rows[first : first + ROWS_IN_A_BLOCK], not number and not first, first > 0
            )


def _rows(due: DueList, standings: Sequence[Standing]) -> list[tuple[Member, list[Row]]]:
    return [(one.member, list(_own_rows(due, one))) for one in standings]


def _own_rows(due: DueList, standing: Standing) -> Iterator[Row]:
    """A promotion resets every portion, but is told of once."""
    promotion_told = False
    for portion in standing.portions:
        grounds = portion.verdict.grounds
        promoted = bool(grounds and grounds.reset and grounds.reset.change is None)
        yield _row(due, portion, told=promoted and promotion_told)
        promotion_told |= promoted


def _row(due: DueList, portion: Portion, told: bool) -> Row:
    verdict = portion.verdict
    subject = f"{portion.section}: {show_span(portion.start, portion.end, due.station_names)}"
    if verdict.grounds and verdict.grounds.territory is not Territory.PLAIN:
        subject += f", {verdict.grounds.territory.label}"
    last_run = day_cell(verdict.last_run)
    clause = verdict.rule.removeprefix(due.book.rule)
    if verdict.state in OWING_STATES:
        debt = verdict.debt
        counts = map(count_cell, (debt.up, debt.down, debt.night_up, debt.night_down))
        text = tabbed_row(subject, last_run, *counts, f"{verdict.state.label} {clause}")
        return Row(text, _note(verdict, due.on, told))
    between = verdict.learnt_on or (verdict.valid_until and notice_day(verdict.valid_until, due.book))
    return Row(tabbed_row(subject, last_run, day_cell(between), day_cell(verdict.valid_until), clause))


def _note(verdict: Verdict, day: date, told: bool) -> str:
    """Whatever the columns and the table of trips cannot show."""
    sentences = []
    debt = verdict.debt
    grounds = verdict.grounds
    if not grounds or (grounds.reset and not told):
        sentences.append(why(verdict, day))
    if grounds and verdict.extra_runs:
        sentences.append(_("Extra trips ordered by the branch officer come on top."))
    if debt.lines or debt.runs.either:
        sentences.append(_("Still owed: %(runs)s.", runs=describe_debt(debt)))
    return " ".join(sentences)


def _certificate_row(certificate: CertificateDue) -> Row:
    number = certificate.number or _("None on record")
    return Row(tabbed_row(number, day_cell(certificate.valid_until)), certificate.reason)
