"""Booked runs, as a kind of record."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.desk import BookingRow

KINDS = (
    RecordKind(
        model=BookingRow,
        label=N_("Booking"),
        entered_as=(Action.RUN_BOOKED,),
        changed_in_place=("day", "arrives", "section", "state", "reason", "run_id"),
        day="day",
    ),
)
