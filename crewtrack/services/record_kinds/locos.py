"""Loco types, as a kind of record with a plain file."""

from crewtrack.errors import Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.rules.locos import loco_type
from crewtrack.services import checks
from crewtrack.services.record_kinds.declaration import Field, PlainFile, RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.locos import LocoRow


def _check(row: LocoRow) -> None:
    row.loco = loco_type(row.loco)
    checks.day(row.first_day, "from")
    if row.last_day and checks.day(row.last_day, "until") < row.first_day:
        raise Invalid(
            _("The last day is before the first, %(first)s.", first=show_date(row.first_day)), "until"
        )


_FIELDS = (
    Field(
        heading="loco",
        column="loco",
        label=N_("Loco type"),
        hint=N_("One loco type, such as WAG-9."),
        synonyms="loco type, type of loco, loco class, class of loco, locomotive, लोको, लोको प्रकार",
    ),
    Field(
        heading="from",
        column="first_day",
        label=N_("First day"),
        hint=N_("The day from which the person is passed."),
        synonyms="from date, valid from, passed on, passed from, date of passing, first day, wef, से",
    ),
    Field(
        heading="until",
        column="last_day",
        label=N_("Last day"),
        hint=N_("The last valid day, if there is one."),
        synonyms="valid until, valid upto, valid till, valid to, validity, till, upto, to, to date, "
        "last day, expiry, expiry date, expires on, due date, next due, तक",
        if_absent=N_("No column gives a last day, so each person stays passed with no end."),
    ),
)

KINDS = (
    RecordKind(
        model=LocoRow,
        label=N_("Loco type"),
        entered_as=(Action.LOCO_RECORDED,),
        day="first_day",
        identity=("loco", "first_day"),
        plain_file=PlainFile("locos", N_("Loco types"), _FIELDS, _check),
    ),
)
