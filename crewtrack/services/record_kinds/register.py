"""The kinds of record that a lobby notes beside its register. None of them changes who is fit."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.proposals import Proposal
from crewtrack.store.models.register import BreachNoteRow, IssuedDueList, NoticeRow

KINDS = (
    RecordKind(
        model=NoticeRow,
        label=N_("Notice of a lapse"),
        entered_as=(Action.NOTICE_GIVEN,),
        changed_in_place=("section",),
        day="day",
    ),
    RecordKind(
        model=BreachNoteRow,
        label=N_("Note on a breach"),
        entered_as=(Action.BREACH_NOTE_ADDED,),
        changed_in_place=("run_id",),
        day=None,
    ),
    RecordKind(
        model=Proposal,
        label=N_("Proposal"),
        entered_as=(Action.EXTRA_TRIPS_PROPOSED, Action.OPENING_ENTRY_PROPOSED),
        changed_in_place=("section", "decision", "decided_by", "decided_on", "remark"),
        day=None,
    ),
    # Its audit entry notes the digests of its files, and `verify` checks those with the other documents.
    RecordKind(
        model=IssuedDueList,
        label=N_("Due list"),
        entered_as=(),
        day=None,
    ),
)
