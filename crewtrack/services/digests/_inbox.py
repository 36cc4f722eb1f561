"""One inbox for each signer. The page and the digest are both written from it."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.i18n import N_, _, ngettext
from crewtrack.rules.certificates.courses import PlaceState, urgency
from crewtrack.rules.certificates.duty import describe
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.dates import show_date
from crewtrack.rules.terms import Term
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.certificates import extension_cases, numbering, seals
from crewtrack.services.certificates._offers import offers_for_asker
from crewtrack.services.certificates.holding import visible_holdings
from crewtrack.services.context import Context
from crewtrack.store.findings import unanswered_fail
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Certificate, CertificateOrder
from crewtrack.store.models.courses import CourseRow, PlaceRow, ResultRow
from crewtrack.store.models.staff import Lobby, Person

_TOLD_FOR = timedelta(days=30)


class Topic(Term):
    """The parts of the inbox, in the order in which they are shown."""

    SIGN = "sign", N_("Extensions to sign")
    APPROVE = "approve", N_("Paper certificates to approve")
    NUMBERS = "numbers", N_("Certificate numbers")
    SEAL = "seal", N_("The seal")
    NOMINATIONS = "nominations", N_("Nominations")
    RESULTS = "results", N_("Results to enter")
    FINDING = "finding", N_("Found unsatisfactory")
    FAIL = "fail", N_("Failed a course, and not passed since")
    BARRED = "barred", N_("Expired, suspended or without a certificate")
    PAPER = "paper", N_("Entered from paper in the last 30 days")


class InboxItem(NamedTuple):
    topic: Topic
    about: int | str  # the ID of the request, offer, course or certificate; for a bar, the crew ID
    text: str
    version: str = ""  # when it changes, the digest tells of the item again

    @property
    def key(self) -> str:
        return ":".join(filter(None, (self.topic.value, str(self.about), self.version)))


def inbox(ctx: Context) -> list[InboxItem]:
    """Everything that waits for the asker as an issuer or a signer of extensions."""
    items: list[InboxItem] = []
    if ctx.actor.may(Permission.SIGN_EXTENSIONS):
        items += _to_sign(ctx)
    if ctx.actor.may(Permission.ISSUE_CERTIFICATES):
        for find in (_to_approve, _upkeep, _own_courses, _paper_entered, _orders_undone):
            items += find(ctx)
    if ctx.actor.may(Permission.SIGN_EXTENSIONS) or ctx.actor.may(Permission.ISSUE_CERTIFICATES):
        for find in (_findings, _fails, _barred):
            items += find(ctx)
    return sorted(items, key=lambda item: list(Topic).index(item.topic))


def _to_sign(ctx: Context) -> Iterator[InboxItem]:
    for case in extension_cases.waiting_for_asker(ctx, extension_cases.open_cases(ctx)):
        waits = _("An extension for %(name)s waits for your signature.", name=case.holder.name)
        yield InboxItem(Topic.SIGN, case.row.id, f"{waits} {describe(case.validity, clock.today())}")


def _to_approve(ctx: Context) -> Iterator[InboxItem]:
    for offer in offers_for_asker(ctx):
        text = _(
            "Paper certificate %(number)s of %(name)s waits for your approval.",
            number=offer.number,
            name=offer.person.name,
        )
        yield InboxItem(Topic.APPROVE, offer.id, text)


def _upkeep(ctx: Context) -> Iterator[InboxItem]:
    for prefix, number in numbering.gaps_to_confirm(ctx).items():
        text = _(
            "A backup was restored, so the numbers skip ahead to %(number)s. "
            "Find the last certificate that was printed, and set the next number.",
            number=number,
        )
        yield InboxItem(Topic.NUMBERS, prefix, text)
    if warning := seals.expiry_warning(ctx):
        yield InboxItem(Topic.SEAL, seals.seal_keys(ctx)[0], warning)


def _own_courses(ctx: Context) -> Iterator[InboxItem]:
    """Nominations for the asker's courses that are not over, and results for those that are."""
    today = clock.today()
    is_nominated = (PlaceRow.state == PlaceState.NOMINATED) & (CourseRow.last_day >= today)
    lacks_result = (PlaceRow.state == PlaceState.ACCEPTED) & (CourseRow.last_day < today)
    counted = select(CourseRow.id, func.count(), func.max(PlaceRow.id)).join(PlaceRow)
    query = counted.where(CourseRow.in_force(), is_nominated | lacks_result).group_by(CourseRow.id)
    for number, count, latest in ctx.db.execute(query.order_by(CourseRow.id)).all():
        course = ctx.db.get_one(CourseRow, number)
        if not course.organiser.includes(ctx.actor.roles, ctx.actor.lobbies):
            continue
        named = f"{course.name}, {show_date(course.first_day)}"
        if course.last_day < today:
            text = ngettext("%(num)s person has no result yet.", "%(num)s people have no result yet.", count)
            yield InboxItem(Topic.RESULTS, number, f"{named}: {text}")
        else:
            text = ngettext("%(num)s nomination waits for you.", "%(num)s nominations wait for you.", count)
            yield InboxItem(Topic.NOMINATIONS, number, f"{named}: {text}", str(latest))


def _findings(ctx: Context) -> Iterator[InboxItem]:
    for case in extension_cases.standing_findings(ctx):
        finding = case.row.signatures[-1]
        text = _(
            "%(name)s was found unsatisfactory by %(examiner)s: “%(remark)s”",
            name=case.holder.name,
            examiner=finding.name,
            remark=finding.remark,
        )
        yield InboxItem(Topic.FINDING, case.row.id, text)


def _fails(ctx: Context) -> Iterator[InboxItem]:
    query = select(PlaceRow).join(ResultRow).where(unanswered_fail(clock.today())).order_by(PlaceRow.id)
    for place in ctx.db.scalars(query).unique():
        if _is_in_sight(ctx, place.person):
            fail = [result for result in place.results if result.result is PlaceState.FAILED][-1]
            text = _(
                "%(name)s failed the course %(course)s on %(day)s.",
                name=place.person.name,
                course=place.course.name,
                day=show_date(fail.tested_on),
            )
            yield InboxItem(Topic.FAIL, place.course_id, text, str(fail.id))


def _barred(ctx: Context) -> Iterator[InboxItem]:
    today = clock.today()
    barred = [holding for holding in visible_holdings(ctx, today) if holding.is_barred(today)]
    for holding in sorted(barred, key=lambda holding: urgency(holding, today)):
        member = holding.member
        version = "none"
        if certificate := holding.certificate:
            version = f"{certificate.state(today)}:{len(certificate.orders)}:{holding.expiry(today)}"
        text = f"{member.name} ({member.grade}, {member.lobby}): {holding.describe(today)}"
        yield InboxItem(Topic.BARRED, member.crew_id, text, version)


def _paper_entered(ctx: Context) -> Iterator[InboxItem]:
    """Paper certificates that others have typed, or have imported after a lobby's first file of them."""
    by_lobby = select(AuditEntry.lobby_id, func.min(AuditEntry.import_id)).group_by(AuditEntry.lobby_id)
    first_files = dict(
        ctx.db.execute(by_lobby.join(Certificate, Certificate.entered_in == AuditEntry.id)).all()
    )
    query = (
        select(Certificate.id, Certificate.number, Certificate.holder_name, AuditEntry.import_id)
        .add_columns(AuditEntry.actor, AuditEntry.at, Lobby)
        .join(AuditEntry, AuditEntry.id == Certificate.entered_in)
        .join(Lobby, Lobby.id == AuditEntry.lobby_id)
        .where(Certificate.in_force(), Certificate.issued_on.is_(None), AuditEntry.at >= _since())
        .where(
            AuditEntry.actor != ctx.actor.name,
            AuditEntry.import_id.is_not(None) | AuditEntry.user_id.is_not(None),
        )
    )
    for key, number, holder, import_id, actor, at, lobby in ctx.db.execute(
        query.order_by(Certificate.id.desc())
    ):
        is_open = lobby.opening_closed_on is None or lobby.opening_closed_on > at.date()
        is_set_up = is_open and import_id is not None and import_id == first_files[lobby.id]
        if not is_set_up and ctx.actor.serves(lobby.code):
            facts = {"number": number, "name": holder, "who": actor_label(actor), "day": show_date(at)}
            text = _("%(who)s entered paper certificate %(number)s of %(name)s on %(day)s.", **facts)
            yield InboxItem(Topic.PAPER, key, text)


def _orders_undone(ctx: Context) -> Iterator[InboxItem]:
    """Suspensions and revocations that went when the file that brought them was undone."""
    query = (
        select(CertificateOrder, Certificate, AuditEntry)
        .join(Certificate, Certificate.id == CertificateOrder.certificate_id)
        .join(AuditEntry, AuditEntry.id == CertificateOrder.withdrawn_in)
        .where(AuditEntry.import_id.is_not(None), AuditEntry.at >= _since())
        .where(CertificateOrder.kind != OrderKind.REINSTATE)
    )
    for order, certificate, entry in ctx.db.execute(query):
        if _is_in_sight(ctx, certificate.person):
            text = _(
                "%(who)s undid a file. Certificate %(number)s of %(name)s has lost its order: %(order)s.",
                who=actor_label(entry.actor),
                number=certificate.number,
                name=certificate.holder_name,
                order=order.kind.label,
            )
            yield InboxItem(Topic.PAPER, certificate.id, text, str(entry.id))


def _is_in_sight(ctx: Context, person: Person) -> bool:
    return person.left_on is None and ctx.actor.may(Permission.READ, person.lobby.code)


def _since() -> datetime:
    return datetime.combine(clock.today() - _TOLD_FOR, time.min)
