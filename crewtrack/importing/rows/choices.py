"""What the user has said about a file; left empty, each is worked out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from crewtrack.i18n import N_
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.rules.terms import Term


class RegisterDates(Term):
    LAST_TRIPS = "last-trip", N_("Last trips")
    DUE_DATES = "due", N_("Due dates: the last valid day")


@dataclass(frozen=True)
class Choices:
    kind: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder = DateOrder.UNSTATED
    encoding: str = ""
    lobby: str = ""
    """The lobby of sections and staff that name none."""
    register_dates: str = ""
    """A `RegisterDates`."""
    words: Mapping[str, str] = field(default_factory=dict)
    """The `WordMeaning` of each word that stands for a date in a register, by the word folded."""
    cells: Mapping[str, str] = field(default_factory=dict)
    """What to read in place of the file's own, by "ROW:COLUMN" as `Report` and `Layout` count them."""
    sheets: Sequence[str] = ()
    """The sheets to read; if empty, all of them."""
    terms: Mapping[str, str] = field(default_factory=dict)
    """The grade or kind of leave that each unknown word means, by `UnknownWord.key`."""
    on_no_section: Mapping[str, bool] = field(default_factory=dict)
    """By crew ID, whether someone with no section in a register works none. By default only shunters."""
