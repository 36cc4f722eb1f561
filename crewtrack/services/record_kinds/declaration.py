"""What must be said about a kind of record, so that the rest of the product can handle it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy.orm import Session

from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.base import Record
from crewtrack.store.models.staff import Person


class Field(NamedTuple):
    """One column of a plain file. The model's column says whether it is a date, and whether it is needed."""

    heading: str
    column: str
    label: str
    hint: str
    """What goes in it, for the blank workbook."""
    synonyms: str = ""
    """Other headings that mean the same, split by commas."""
    if_absent: str = ""
    """What the user is told when the file has no such column."""


class PlainFile(NamedTuple):
    """A file in which each row is a crew ID and one record. It needs no import or export code of its own."""

    name: str
    title: str
    fields: tuple[Field, ...]
    check: Callable[[Any], None]
    """Tidies a new record's values, and raises `Invalid` for any that cannot be right."""


@dataclass(frozen=True, kw_only=True)
class RecordKind:
    """One kind of record: a table whose rows are entered and withdrawn through the audit trail."""

    model: type[Record]
    label: str

    entered_as: tuple[Action, ...]
    """The actions whose audit entry notes exactly one such record. `verify` compares the two."""
    changed_in_place: tuple[str, ...] = ()
    """The columns that may come to differ from that entry."""

    day: str | None
    """The column that dates it in the inquiry file. None leaves it out of that file's list of records."""

    identity: tuple[str, ...] = ()
    """Records that agree in these columns, and in their person, are versions of one fact.

    A withdrawn version is not restored while another is in force.
    """
    identity_if_undated: tuple[str, ...] = ()
    """More columns that must agree when `day` is empty."""
    withdrawn_together: tuple[str, ...] = ()
    """When a user withdraws a record, the person's others that agree with it in these columns go too."""
    other_parts: Callable[[Session, Any], Sequence[Any]] | None = None
    """Finds the records that make one whole with this one. A user withdraws them all at once."""
    require_fit: Callable[[Session, Sequence[Any], Sequence[Any]], None] | None = None
    """Takes the records about to go and those about to come back, and refuses if the rest would not fit."""
    goes_with_the_person: bool = False
    """It is part of the staff record, and is withdrawn when that is."""

    permission: Permission = Permission.KEEP_REGISTER
    """What a user needs, in the person's lobby, to withdraw it."""
    lobby_day: str | None = None
    """A column holding a day. The person's lobby of that day may deal with it too, after a transfer (R16)."""
    take_effect: Callable[[Context, Person], None] | None = None
    """Brings what is stored about the person up to date, after a record has come or gone."""

    files: tuple[str, ...] = ()
    """The kinds of file that bring it in through a loader of their own."""
    plain_file: PlainFile | None = None
    is_undone_last: bool = False
    """Other records rest on it without a foreign key to show that."""

    @property
    def table(self) -> str:
        return str(self.model.__tablename__)

    @property
    def file_names(self) -> tuple[str, ...]:
        """Every kind of file that can bring it in."""
        return (*self.files, self.plain_file.name) if self.plain_file else self.files

    def identity_of(self, record: Record) -> dict[str, object]:
        """The values, by column, that every version of this record shares. Empty if it has no versions."""
        columns = list(self.identity)
        if self.day and getattr(record, self.day) is None:
            columns += self.identity_if_undated
        if columns and hasattr(record, "person_id"):
            columns.append("person_id")
        return {column: getattr(record, column) for column in columns}


def replay_roads(ctx: Context, person: Person) -> None:
    """The effect of a record that bears on which roads the person knows."""
    ctx.restate(person.id)


def rework_service(ctx: Context, person: Person) -> None:
    """The effect of a record that bears on the person's grade, lobby or time in service."""
    ctx.redate(person)
