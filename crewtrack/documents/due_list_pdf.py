"""The due list as a PDF, and the annex that gives its detail portion by portion."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack.documents._due_grid_pdf import grid_pdf
from crewtrack.documents.long_pdf import Progress, joined, render_long_pdf
from crewtrack.documents.pdf import NoPango
from crewtrack.documents.tabbed import count_cell, day_cell, tabbed_row
from crewtrack.documents.wording import UNROSTERED, UNROSTERED_NOTE, part_titles, show_span
from crewtrack.i18n import _
from crewtrack.rules.due_list import CertificateDue, DueList, notice_horizon
from crewtrack.rules.notices import notice_day
from crewtrack.rules.reasons import describe_debt, why
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, Territory
from crewtrack.rules.verdicts import Portion, Verdict

# Someone with more rows goes on in another block, so that every block fits a page.
ROWS_IN_A_BLOCK = 12


class Row(NamedTuple):
    """One line of the annex, and any note that goes under it."""

    text: str
    note: str = ""


class Block(NamedTuple):
    """One person's rows in one part of the annex, which are kept together on a page."""

    kind: str  # the part of the list that it is in
    member: Member | None  # none: nobody is in that part
    rows: Sequence[Row] = ()
    opens_kind: bool = True
    continued: bool = False

    @property
    def lines(self) -> int:
        return 1 + len(self.rows)


def due_list_pdf(
    due: DueList, *, made_up: bool = False, progress: Progress | None = None, with_annex: bool = False
) -> bytes:
    """The grid that is signed. The annex, if asked for, follows it with a line for every portion."""
    if not with_annex or not due.is_about_roads:
        return grid_pdf(due, made_up, progress)
    try:
        return joined([grid_pdf(due, made_up, None), _annex_pdf(due, made_up, progress)])
    except NoPango:
        # A browser prints one document at a time, and the grid has an address of its own.
        return _annex_pdf(due, made_up, progress)


def _annex_pdf(due: DueList, made_up: bool, progress: Progress | None) -> bytes:
    titles = part_titles(due)
    rows_by_part = {
        "owed": _rows(due, due.owed),
        "declarations": _rows(due, due.declarations),
        "expiring": _rows(due, due.expiring),
        "coming": _rows(due, due.coming),
        "certificates": [
            (certificate.member, [_certificate_row(certificate)]) for certificate in due.certificates
        ],
        "unrostered": [(member, [Row(_(UNROSTERED))]) for member in due.unrostered],
    }
    return render_long_pdf(
        "due_annex.html",
        [block for part in titles for block in _blocks(part, rows_by_part[part])],
        progress,
        made_up=made_up,
        due=due,
        titles=titles,
        unrostered_note=_(UNROSTERED_NOTE),
        rule=due.book.rule,
        horizon=notice_horizon(due.month, due.book),
    )


def _blocks(kind: str, people: Sequence[tuple[Member, list[Row]]]) -> Iterator[Block]:
    if not people:
        yield Block(kind, None)
    for number, (member, rows) in enumerate(people):
        for first in range(0, len(rows), ROWS_IN_A_BLOCK):
            yield Block(
                kind, member, rows[first : first + ROWS_IN_A_BLOCK], not number and not first, first > 0
            )


def _rows(due: DueList, standings: Sequence[Standing]) -> list[tuple[Member, list[Row]]]:
    return [(standing.member, list(_own_rows(due, standing))) for standing in standings]


def _own_rows(due: DueList, standing: Standing) -> Iterator[Row]:
    """A row for each portion. A promotion resets them all, but only the first says so."""
    promotion_told = False
    for portion in standing.portions:
        grounds = portion.verdict.grounds
        promoted = bool(grounds and grounds.reset and grounds.reset.change is None)
        yield _row(due, portion, standing.on, told=promoted and promotion_told)
        promotion_told |= promoted


def _row(due: DueList, portion: Portion, day: date, told: bool) -> Row:
    verdict = portion.verdict
    subject = f"{portion.section}: {show_span(portion.start, portion.end, due.station_names)}"
    if verdict.grounds and verdict.grounds.territory is not Territory.PLAIN:
        subject += f", {verdict.grounds.territory.label}"
    last_run = day_cell(verdict.last_run)
    clause = verdict.rule.removeprefix(due.book.rule)
    is_coming = day > due.on
    if is_coming or verdict.state in OWING_STATES:
        debt = verdict.debt
        counts = map(count_cell, (debt.up, debt.down, debt.night_up, debt.night_down))
        text = tabbed_row(
            subject, day_cell(day) if is_coming else last_run, *counts, f"{verdict.state.label} {clause}"
        )
        return Row(text, _note(verdict, day, told))
    between = verdict.learnt_on or (verdict.valid_until and notice_day(verdict.valid_until, due.book))
    return Row(tabbed_row(subject, last_run, day_cell(between), day_cell(verdict.valid_until), clause))


def _note(verdict: Verdict, day: date, told: bool) -> str:
    """The sentences that explain whatever the columns and the table of trips cannot show."""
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
