"""The staff record, and the kinds of record that date a person's service."""

from crewtrack.i18n import N_
from crewtrack.services.access import Permission
from crewtrack.services.record_kinds.declaration import RecordKind, rework_service
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import ContactRow, LeavingRow, Person, PostingRow
from crewtrack.store.promotions import require_fit_after, rest_of_spell

KINDS = (
    # It is edited in place, and every edit has an audit entry of its own.
    RecordKind(
        model=Person,
        label=N_("Staff record"),
        entered_as=(),
        day=None,
        permission=Permission.MANAGE_STAFF,
        files=("crew",),
    ),
    RecordKind(
        model=PromotionRow,
        label=N_("Promotion"),
        entered_as=(Action.PROMOTION_RECORDED, Action.GRADE_IN_DOUBT),
        day="day",
        identity=("day",),
        other_parts=rest_of_spell,
        require_fit=require_fit_after,
        permission=Permission.MANAGE_STAFF,
        take_effect=rework_service,
        files=("promotions", "crew"),
    ),
    # A transfer or a change of roster leaves one behind, and taking that change back withdraws it.
    RecordKind(
        model=PostingRow,
        label=N_("Transfer"),
        entered_as=(),
        day=None,
        goes_with_the_person=True,
        permission=Permission.MANAGE_STAFF,
        take_effect=rework_service,
    ),
    RecordKind(
        model=LeavingRow,
        label=N_("Re-engagement"),
        entered_as=(Action.PERSON_RE_ENGAGED,),
        day="last_day",
        identity=("last_day",),
        goes_with_the_person=True,
        permission=Permission.MANAGE_STAFF,
        take_effect=rework_service,
        files=("crew",),
    ),
    RecordKind(
        model=ContactRow,
        label=N_("Contact details"),
        entered_as=(Action.CONTACT_RECORDED,),
        day=None,
        withdrawn_together=("kind",),
        goes_with_the_person=True,
        permission=Permission.MANAGE_STAFF,
        files=("crew",),
    ),
)
