"""The register of certificates: every number that was issued here or entered from paper."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select

from crewtrack import clock
from crewtrack.documents.spreadsheets import Sheet
from crewtrack.i18n import _
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities
from crewtrack.store.memories import batches
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.staff import Lobby, Person

Which = ColumnElement[bool]


class Registered(NamedTuple):
    """One line of the register."""

    row: Certificate
    grade: Grade
    valid_until: date
    state: CertificateState | None  # none: it was withdrawn as a mistake

    @property
    def state_label(self) -> str:
        return self.state.label if self.state else _("Withdrawn")


def matching(ctx: Context, words: Sequence[str], *, with_paper: bool) -> Which:
    """The condition for certificates that the asker may see, with every word in the number, name or ID."""
    ctx.require(Permission.READ)
    condition: ColumnElement[bool] = Certificate.issued_on.is_not(None)
    if with_paper:
        condition |= Certificate.in_force()
    if ctx.actor.lobbies is not None and not ctx.actor.may(Permission.ADMINISTER):
        lobbies = select(Lobby.id).where(Lobby.code.in_(ctx.actor.lobbies))
        condition &= Certificate.person_id.in_(select(Person.id).where(Person.lobby_id.in_(lobbies)))
    text = Certificate.number + " " + Certificate.holder_name + " " + Certificate.crew_id
    for word in words:
        condition &= text.icontains("".join(filter(str.isprintable, word)), autoescape=True)
    return condition


def count(ctx: Context, which: Which) -> int:
    return ctx.db.scalar(select(func.count(Certificate.id)).where(which)) or 0


def lines(ctx: Context, which: Which, offset: int = 0, limit: int | None = None) -> list[Registered]:
    """The register's lines, the latest entry first."""
    query = select(Certificate).where(which).order_by(Certificate.id.desc()).offset(offset).limit(limit)
    rows = ctx.db.scalars(query).all()
    validities = {
        validity.id: validity
        for people in batches(list({row.person_id for row in rows}))
        for theirs in load_validities(ctx.db, Person.id.in_(people)).values()
        for validity in theirs
    }
    return [_line(row, validities.get(row.id)) for row in rows]


def _line(row: Certificate, validity: Validity | None) -> Registered:
    if validity is None or validity.is_withdrawn:
        return Registered(row, row.grade, row.first_expiry, None)
    today = clock.today()
    return Registered(row, validity.grade or row.grade, validity.expiry(today), validity.state(today))


def as_sheet(registered: Sequence[Registered], institute: str) -> Sheet:
    """The register to print, oldest first as a paper one runs."""
    headings = [_("Number"), _("Name"), _("Grade"), _("Date of test"), _("Issued on"), _("Valid until")]
    rows = [
        [
            line.row.number,
            f"{line.row.holder_name}, {line.row.crew_id}",
            line.grade.value,
            line.row.tested_on,
            line.row.issued_on or _("Signed on paper"),
            line.valid_until,
            line.row.issuer_name,
            line.state_label,
        ]
        for line in reversed(registered)
    ]
    titles = [*filter(None, [institute]), _("As on %(day)s", day=show_date(clock.today()))]
    return Sheet(_("Register of certificates"), [*headings, _("Issued by"), _("State")], rows, titles)
