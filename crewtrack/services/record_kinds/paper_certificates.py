"""The kinds of record that a certificates file can bring, apart from the certificates themselves."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import CertificateGrade, PaperOffer

KINDS = (
    RecordKind(
        model=CertificateGrade,
        label=N_("Grade that a test was for"),
        entered_as=(Action.TESTED_GRADE_RECORDED,),
        day=None,
        files=("certificates",),
    ),
    RecordKind(
        model=PaperOffer,
        label=N_("Paper certificate sent for approval"),
        entered_as=(Action.PAPER_OFFERED,),
        day=None,
        files=("certificates",),
    ),
)
