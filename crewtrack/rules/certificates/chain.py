"""An extension request's states, and who may move it from one to the next (C5, C6)."""

from collections.abc import Set
from dataclasses import dataclass, replace
from datetime import date, timedelta

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.schemes import Chain
from crewtrack.rules.dates import show_date
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import Term

# An examination may come a little before its paperwork, but an old one says nothing about today.
EXAMINATION_LEAD = timedelta(days=30)


class ExtensionState(Term):
    """How far a request for an extension has got."""

    REQUESTED = "requested", N_("Awaiting examination")
    RECOMMENDED = "recommended", N_("Awaiting countersignature")
    GRANTED = "granted", N_("Extended")
    UNSATISFACTORY = "unsatisfactory", N_("Found unsatisfactory")
    REFUSED = "refused", N_("Refused")
    WITHDRAWN = "withdrawn", N_("Withdrawn")
    CLOSED = "closed", N_("Closed")


OPEN_STATES = frozenset({ExtensionState.REQUESTED, ExtensionState.RECOMMENDED})


class Act(Term):
    """One thing that someone does to a request."""

    REQUEST = "request", N_("Requested")
    ENDORSE = "endorse", N_("Found satisfactory and recommended")
    FAIL = "fail", N_("Found unsatisfactory")
    COUNTERSIGN = "countersign", N_("Countersigned")
    REFUSE = "refuse", N_("Refused")
    WITHDRAW = "withdraw", N_("Withdrawn")
    CLOSE = "close", N_("Closed")
    REOPEN = "reopen", N_("Opened again")
    CORRECT = "correct", N_("Period corrected")
    TAKE_BACK = "take_back", N_("Extension withdrawn")


_ENDS_IN = {
    Act.FAIL: ExtensionState.UNSATISFACTORY,
    Act.COUNTERSIGN: ExtensionState.GRANTED,
    Act.REFUSE: ExtensionState.REFUSED,
    Act.WITHDRAW: ExtensionState.WITHDRAWN,
    Act.CLOSE: ExtensionState.CLOSED,
    Act.CORRECT: ExtensionState.GRANTED,
    Act.TAKE_BACK: ExtensionState.WITHDRAWN,
}
_AFTER_GRANTING = (Act.CORRECT, Act.TAKE_BACK)
# These follow from something else that their signer did, so they are no signature on the request.
_SIDE_EFFECTS = (Act.CLOSE, Act.REOPEN)


@dataclass(frozen=True)
class Signer:
    """An account and the staff record tied to it: two accounts of one person are one signer."""

    account: int | None
    staff: int | None = None

    def is_also(self, other: "Signer") -> bool:
        return self.account == other.account or (self.staff is not None and self.staff == other.staff)


@dataclass(frozen=True)
class Step:
    """An act, with who did it and in which role."""

    act: Act
    role: Role
    signer: Signer
    examined_on: date | None = None


@dataclass(frozen=True)
class Request:
    """A request for an extension. Its state is worked out from its steps, so the two always agree."""

    chain: Chain
    holder: int
    requested_on: date
    steps: tuple[Step, ...] = ()

    @property
    def state(self) -> ExtensionState:
        if self.steps and self.steps[-1].act in _ENDS_IN:
            return _ENDS_IN[self.steps[-1].act]
        return ExtensionState.REQUESTED if self.examiners_due else ExtensionState.RECOMMENDED

    @property
    def examiners_due(self) -> tuple[Role, ...]:
        """The examiners who have not endorsed it yet."""
        endorsed = {step.role for step in self.steps if step.act is Act.ENDORSE}
        return tuple(role for role in self.chain.examiners if role not in endorsed)

    @property
    def waiting_for(self) -> tuple[Role, ...]:
        """The roles that can sign next."""
        if self.state not in OPEN_STATES:
            return ()
        return self.examiners_due or (self.chain.countersigner,)

    @property
    def examined_on(self) -> date | None:
        return next((step.examined_on for step in self.steps if step.examined_on), None)

    def after(self, step: Step) -> "Request":
        return replace(self, steps=(*self.steps, step))

    def role_for(self, act: Act, signer: Signer, roles: Set[Role]) -> Role:
        """The role in which this person takes that step now. Raises if they may not."""
        entitled = self._entitled(act)
        if roles.isdisjoint(entitled):
            raise Forbidden(_("This step is for: %(roles)s.", roles=_listed(entitled)))
        if signer.staff == self.holder:
            raise Forbidden(_("Nobody may sign for their own certificate."))
        if act in _AFTER_GRANTING:
            if self.state is not ExtensionState.GRANTED:
                raise Conflict(_("This request has not extended the certificate."))
            return self.chain.countersigner
        if self.state not in OPEN_STATES:
            raise Conflict(_("This request has already ended: %(state)s.", state=self.state.label))
        signed = [step.signer for step in self.steps if step.act not in _SIDE_EFFECTS]
        if act is not Act.WITHDRAW and any(signer.is_also(other) for other in signed):
            raise Forbidden(_("You have already signed this request. Each signature needs another person."))
        if act in {Act.ENDORSE, Act.FAIL, Act.COUNTERSIGN}:
            entitled = tuple(role for role in entitled if role in self.waiting_for)
        for role in entitled:
            if role in roles:
                return role
        raise Conflict(
            _("It is not your turn. This request is waiting for: %(roles)s.", roles=_listed(self.waiting_for))
        )

    def examination_date(self, given: date | None, today: date) -> date:
        """The date that the next endorsement bears: a joint examination has only one."""
        shared = self.examined_on
        day = given or shared or today
        earliest = self.requested_on - EXAMINATION_LEAD
        if shared and day != shared:
            message = _("A joint examination has one date: %(date)s.", date=show_date(shared))
        elif day > today:
            message = _("The examination cannot be in the future.")
        elif day < earliest:
            message = _("An examination before %(date)s is too old to count.", date=show_date(earliest))
        else:
            return day
        raise Invalid(message, "examined_on")

    def _entitled(self, act: Act) -> tuple[Role, ...]:
        if act in {Act.REQUEST, Act.WITHDRAW}:
            return (Role.LOBBY_SUPERVISOR,)
        if act in {Act.COUNTERSIGN, Act.REFUSE, *_AFTER_GRANTING}:
            return (self.chain.countersigner,)
        if not self.chain.examiners:
            role = self.chain.countersigner.label
            raise Conflict(
                _("This extension takes no endorsement: one officer signs it, %(role)s.", role=role)
            )
        return self.chain.examiners


def _listed(roles: tuple[Role, ...]) -> str:
    return "; ".join(role.label for role in roles)
