"""What a supervisor proposes and a branch officer decides: extra trips (R8), late opening entries (R11)."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.network import Path, Section
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import enter
from crewtrack.services.road import records
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.proposals import Decision, Proposal, ProposalKind
from crewtrack.store.models.staff import Person

_LARGEST_NUMBER = 2**31 - 1
_WAITING = Proposal.decision == Decision.WAITING


def visible_proposals(ctx: Context, *, waiting: bool) -> Sequence[Proposal]:
    """The proposals in the asker's lobbies: those that are waiting, or else those that were decided."""
    ctx.require(Permission.READ)
    lobbies = [lobby.id for lobby in visible_lobbies(ctx)]
    return _found(
        ctx, Proposal.person.has(Person.lobby_id.in_(lobbies)) & (_WAITING if waiting else ~_WAITING)
    )


def waiting_for(ctx: Context, person: Person) -> Sequence[Proposal]:
    ctx.require_or_self(Permission.READ, person)
    return _found(ctx, (Proposal.person_id == person.id) & _WAITING)


def find_proposal(ctx: Context, number: int) -> Proposal:
    proposal = ctx.db.get(Proposal, number) if number <= _LARGEST_NUMBER else None
    if proposal is None or proposal.withdrawn_in:
        raise NotFound(_("There is no such proposal."))
    ctx.require(Permission.READ, proposal.person.lobby)
    return proposal


def needs_approval(ctx: Context, person: Person) -> bool:
    """Whether an opening entry by the asker would have to wait for the branch officer."""
    return bool(person.lobby.opening_closed_on) and not records.may_approve(ctx, person)


@change
def open_with(ctx: Context, person: Person, last_trips: Mapping[Section, date], reason: str) -> int:
    """Makes these opening entries, or proposes them if they need approval. Returns how many were new."""
    records.require_officer_or_supervisor(ctx, person)
    if not last_trips:
        raise Invalid(_("Give the date of the last trip for at least one section."))
    if not needs_approval(ctx, person):
        why = checks.text(reason, "reason", longest=1000, required=bool(person.lobby.opening_closed_on))
        made = [records.add_opening_entry(ctx, person, *entry) for entry in last_trips.items()]
        if why and any(made):
            ctx.audit(Entry(Action.OPENING_GROUNDS_GIVEN, person.crew_id, person, reason=why))
        return sum(row is not None for row in made)
    for section, day in last_trips.items():
        proposal = Proposal(kind=ProposalKind.OPENING_ENTRY, last_trip=checks.past_day(day, "last_trip"))
        _propose(ctx, person, proposal, section, section.path, reason)
    return len(last_trips)


@change
def propose_extra_trips(
    ctx: Context, person: Person, section: Section, path: Path, trips: int, reason: str
) -> Proposal:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    proposal = Proposal(kind=ProposalKind.EXTRA_TRIPS, trips=records.checked_trips(trips))
    return _propose(ctx, person, proposal, section, path, reason)


@change
def order_extra_trips(
    ctx: Context, person: Person, section: Section, path: Path, trips: int, reason: str
) -> Proposal:
    """Orders extra trips that nobody proposed. The branch officer's order is listed like a proposal."""
    ctx.require(Permission.APPROVE, person.lobby)
    proposal = Proposal(kind=ProposalKind.EXTRA_TRIPS, trips=records.checked_trips(trips))
    approve(ctx, _propose(ctx, person, proposal, section, path, reason))
    return proposal


@change
def record_order(ctx: Context, person: Person, path: Path, day: date, trips: int, approved_by: str) -> None:
    """Records an order for extra trips, which may have been signed on paper.

    An order that repeats another is refused as a mistake, although a file may repeat one.
    """
    if records.add_extra_order(ctx, person, path, checks.past_day(day, "date"), trips, approved_by) is None:
        raise Conflict(_("The same order, by the same officer, is on record for that day."))


@change
def approve(ctx: Context, proposal: Proposal, remark: str = "") -> None:
    """Approves a proposal and makes its record.

    Extra trips are owed from today, so that an order cannot turn runs already worked into breaches.
    """
    person = proposal.person
    path = ctx.routes.path(proposal.route_id)
    _require_decider(ctx, proposal)
    _close(ctx, proposal, Decision.APPROVED, Action.PROPOSAL_APPROVED, remark)
    if proposal.last_trip:
        # The road as it was proposed, whatever has become of the section since.
        records.add_opening_entry(ctx, person, Section(proposal.section, path), proposal.last_trip)
    elif proposal.trips:
        record_order(ctx, person, path, clock.today(), proposal.trips, _signature(ctx))


@change
def refuse(ctx: Context, proposal: Proposal, remark: str) -> None:
    _require_decider(ctx, proposal)
    _close(ctx, proposal, Decision.REFUSED, Action.PROPOSAL_REFUSED, remark)


@change
def take_back(ctx: Context, proposal: Proposal, remark: str) -> None:
    ctx.require(Permission.KEEP_REGISTER, proposal.person.lobby)
    _close(ctx, proposal, Decision.TAKEN_BACK, Action.PROPOSAL_TAKEN_BACK, remark)


def _found(ctx: Context, which: ColumnElement[bool]) -> Sequence[Proposal]:
    return ctx.db.scalars(select(Proposal).where(which, Proposal.in_force()).order_by(Proposal.id)).all()


def _propose(
    ctx: Context, person: Person, proposal: Proposal, section: Section, path: Path, reason: str
) -> Proposal:
    proposal.reason = checks.text(reason, "reason", longest=1000)
    for other in waiting_for(ctx, person):
        if other.kind is proposal.kind and ctx.routes.path(other.route_id).stretches == path.stretches:
            message = _(
                "Such a proposal for %(section)s is waiting already. See it under Approvals.",
                section=other.section,
            )
            raise Conflict(message)
    proposal.route_id = ctx.routes.number(path)
    proposal.section = section.name
    proposal.proposed_by = _signature(ctx)
    proposal.proposed_on = clock.today()
    proposal.decision = Decision.WAITING
    is_extra = proposal.kind is ProposalKind.EXTRA_TRIPS
    enter(ctx, person, proposal, Action.EXTRA_TRIPS_PROPOSED if is_extra else Action.OPENING_ENTRY_PROPOSED)
    ctx.db.flush()
    return proposal


def _require_decider(ctx: Context, proposal: Proposal) -> None:
    ctx.require(Permission.APPROVE, proposal.person.lobby)
    if not records.may_approve(ctx, proposal.person):
        raise Forbidden(_("This concerns your own record, so another branch officer must decide."))


def _close(ctx: Context, proposal: Proposal, decision: Decision, action: str, remark: str) -> None:
    if proposal.decision is not Decision.WAITING or proposal.withdrawn_in:
        message = _("This is no longer waiting: %(decision)s.", decision=proposal.decision.label)
        raise Conflict(message)
    why = checks.text(remark, "remark", longest=1000, required=decision is not Decision.APPROVED) or None
    person = proposal.person
    about = {"kind": proposal.kind, "section": proposal.section}
    ctx.audit(Entry(action, person.crew_id, person, after=about, reason=why))
    proposal.decision = decision
    proposal.remark = why
    proposal.decided_by = _signature(ctx)
    proposal.decided_on = clock.today()


def _signature(ctx: Context) -> str:
    return ", ".join(filter(None, (ctx.actor.full_name or ctx.actor.name, ctx.actor.designation)))
