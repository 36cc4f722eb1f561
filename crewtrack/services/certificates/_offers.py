"""Paper that waits for an issuer, because it would end a suspension or revocation (C8)."""

from collections.abc import Sequence

from sqlalchemy import select

from crewtrack.errors import NotFound
from crewtrack.i18n import N_, _
from crewtrack.services.access import Permission
from crewtrack.services.certificates.issuing import is_issuer, require_issuer
from crewtrack.services.certificates.paper import PaperRow, record_paper, withdraw_offer
from crewtrack.services.context import Context
from crewtrack.services.entering import strike_out
from crewtrack.services.staff.lobby_settings import scheme_named
from crewtrack.services.transactions import change
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import PaperOffer
from crewtrack.store.rule_books import load_schemes

_WAITING = select(PaperOffer).where(PaperOffer.in_force()).order_by(PaperOffer.id)


def find_offer(ctx: Context, number: int) -> PaperOffer:
    offer = ctx.db.get(PaperOffer, number)
    if offer is None or offer.withdrawn_in:
        raise NotFound(_("This paper certificate no longer waits for approval."))
    ctx.require(Permission.READ, offer.person.lobby)
    return offer


def offers_of(ctx: Context, person_id: int) -> Sequence[PaperOffer]:
    """What waits for one person. It is empty for an asker who does not serve their present lobby."""
    offers = ctx.db.scalars(_WAITING.filter_by(person_id=person_id))
    is_own = ctx.actor.person_id == person_id
    return [offer for offer in offers if is_own or ctx.actor.may(Permission.READ, offer.person.lobby.code)]


def offers_for_asker(ctx: Context) -> list[PaperOffer]:
    """The first row of each certificate that the asker could approve."""
    first_rows: dict[tuple[int, str], PaperOffer] = {}
    for offer in ctx.db.scalars(_WAITING):
        if may_approve(ctx, offer):
            first_rows.setdefault((offer.person_id, offer.number), offer)
    return list(first_rows.values())


def may_approve(ctx: Context, offer: PaperOffer) -> bool:
    person = offer.person
    scheme = load_schemes(ctx.db).get((offer.scheme or person.lobby.scheme or "").lower())
    return scheme is not None and is_issuer(ctx, person, scheme, person.grade)


def rows_with(ctx: Context, offer: PaperOffer) -> Sequence[PaperOffer]:
    """All the waiting rows of the same certificate. They are approved or refused together."""
    return ctx.db.scalars(_WAITING.filter_by(person_id=offer.person_id, number=offer.number)).all()


def sending(ctx: Context, offer: PaperOffer) -> AuditEntry:
    """Who sent it for approval, and when."""
    return ctx.db.get_one(AuditEntry, offer.entered_in)


@change
def approve(ctx: Context, offer: PaperOffer) -> None:
    """Enters the paper in the issuer's own name, so that it counts."""
    person = find_offer(ctx, offer.id).person
    require_issuer(ctx, person, scheme_named(ctx, offer.scheme or person.lobby.scheme), person.grade)
    for waiting in rows_with(ctx, offer):
        strike_out(ctx, waiting, N_("Approved"), waiting.number, person)
        record_paper(ctx, person, PaperRow._make(getattr(waiting, name) for name in PaperRow._fields))


@change
def refuse(ctx: Context, offer: PaperOffer, reason: str) -> None:
    """An issuer refuses the paper, or the supervisor takes it back."""
    for waiting in rows_with(ctx, find_offer(ctx, offer.id)):
        withdraw_offer(ctx, waiting, reason)
