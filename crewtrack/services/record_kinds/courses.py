"""The kinds of record about refresher courses."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.courses import CourseRow, PlaceRow, ResultRow

KINDS = (
    RecordKind(
        model=CourseRow,
        label=N_("Course"),
        entered_as=(Action.COURSE_ADDED,),
        changed_in_place=(
            *("name", "first_day", "last_day", "seats", "grades", "shares"),
            *("on_sundays", "days_off", "reference", "venue", "reporting_time"),
        ),
        day=None,
    ),
    RecordKind(
        model=PlaceRow,
        label=N_("Place on a course"),
        entered_as=(Action.PERSON_NOMINATED,),
        changed_in_place=("state", "absence_id"),
        day=None,
    ),
    RecordKind(
        model=ResultRow,
        label=N_("Result"),
        entered_as=(Action.RESULT_ENTERED,),
        day="tested_on",
    ),
)
