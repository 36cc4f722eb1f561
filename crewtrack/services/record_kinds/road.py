"""The kinds of record from which road knowledge is worked out."""

from crewtrack.i18n import N_
from crewtrack.services.access import Permission
from crewtrack.services.record_kinds.declaration import RecordKind, replay_roads
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, RunRow

KINDS = (
    # Runs come by the million, so they are audited, verified, undone and listed a batch at a time.
    RecordKind(
        model=RunRow,
        label=N_("Run"),
        entered_as=(),
        day=None,
        lobby_day="departs",
        take_effect=replay_roads,
        files=("trips",),
    ),
    RecordKind(
        model=OpeningEntryRow,
        label=N_("Old register entry"),
        entered_as=(Action.OPENING_ENTRY_MADE,),
        day="day",
        identity=("day", "route_id"),
        take_effect=replay_roads,
        files=("register",),
    ),
    RecordKind(
        model=DeclarationRow,
        label=N_("Declaration"),
        entered_as=(Action.DECLARATION_RECORDED,),
        day="day",
        identity=("day", "route_id"),
        lobby_day="day",
        take_effect=replay_roads,
        files=("declarations",),
    ),
    RecordKind(
        model=ExtraOrderRow,
        label=N_("Extra trips"),
        entered_as=(Action.EXTRA_TRIPS_ORDERED,),
        day="day",
        identity=("day", "route_id", "approved_by"),
        permission=Permission.APPROVE,
        take_effect=replay_roads,
        files=("extra-trips",),
    ),
)
