"""The kinds of record about competency certificates."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import Certificate, CertificateOrder, Extension

KINDS = (
    RecordKind(
        model=Certificate,
        label=N_("Certificate"),
        entered_as=(Action.CERTIFICATE_ISSUED, Action.PAPER_CERTIFICATE_RECORDED),
        day="tested_on",
        identity=("tested_on",),
        files=("certificates",),
    ),
    RecordKind(
        model=CertificateOrder,
        label=N_("Order on a certificate"),
        entered_as=(Action.CERTIFICATE_SUSPENDED, Action.CERTIFICATE_REINSTATED, Action.CERTIFICATE_REVOKED),
        day="day",
        files=("certificates",),
    ),
    RecordKind(
        model=Extension,
        label=N_("Extension"),
        entered_as=(Action.EXTENSION_REQUESTED, Action.PAPER_EXTENSION_RECORDED),
        # The countersignature fills these in, and `verify` compares them with its entry.
        changed_in_place=("state", "granted_on", "valid_until"),
        day="requested_on",
        files=("certificates",),
    ),
)
