"""What an import did or would do, in plain values that can be kept as JSON."""

from dataclasses import dataclass, field
from typing import Any

from crewtrack.i18n import _

MOST_LISTED = 200


@dataclass
class Summary:
    kind: str = ""
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """By column name, the heading that it was read from."""
    refusal: str = ""
    """Why the file as a whole cannot be read."""
    refused_for: str = ""
    """The choice that would cure the refusal, if there is one."""
    new: int = 0
    known: int = 0
    updated: int = 0
    wrong: int = 0
    ignored: dict[str, int] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    """The first wrong rows, in words."""
    notes: list[str] = field(default_factory=list)
    breaches: int = 0
    needs_opening: bool = False
    unknown_stations: dict[str, str] = field(default_factory=dict)
    """Each unknown station, with the nearest known code if any is near."""
    unknown_duties: list[str] = field(default_factory=list)
    people_affected: int = 0
    standing: list[dict[str, str]] = field(default_factory=list)
    """The first changes of standing: crew_id, name, section, before, after."""
    number: int | None = None
    """The number of the import, once it is saved."""
    held_back: int = 0
    """Rows that would bring back what a person withdrew or corrected (R15)."""
    held_back_rows: list[str] = field(default_factory=list)
    """The first rows held back, each with who decided so and why."""
    tables: list[dict[str, Any]] = field(default_factory=list)
    """For each kind in the file, its first rows as they were understood."""
    wrong_cells: list[dict[str, str]] = field(default_factory=list)
    words: dict[str, list[str]] = field(default_factory=dict)
    """See `Report.words`."""
    station_gaps: dict[str, list[list[str]]] = field(default_factory=dict)
    """For each unknown station, the stretches that it could be added to: section, from, to."""
    contradicting: int = 0
    """Rows that are stored though they disagree with the record (R17)."""
    warnings: list[str] = field(default_factory=list)
    """The notes that must stand out."""
    minor_notes: list[str] = field(default_factory=list)
    """The notes that seldom matter."""
    terms: dict[str, list[str]] = field(default_factory=dict)
    """See `Report.terms`."""
    unread_dates: list[str] = field(default_factory=list)
    """The headings of columns that hold dates and were not read."""
    without_sections: list[list[Any]] = field(default_factory=list)
    """Those whom a register leaves no section: crew ID, name, grade, and whether they are to work none."""

    faults: list[dict[str, Any]] = field(default_factory=list)
    """The wrong cells, with those that have the same mistake as one. See `preview.distinct_faults`."""
    conflicts: int = 0
    """Wrong rows that differ from what is on record."""

    @property
    def plain_notes(self) -> list[str]:
        return [note for note in self.notes if note not in (*self.warnings, *self.minor_notes)]

    @property
    def about_unread_dates(self) -> str:
        return _(
            "The columns that were read have nothing new. "
            "These columns of dates were not read: %(headings)s.",
            headings=", ".join(dict.fromkeys(self.unread_dates)),
        )

    @property
    def saved(self) -> int:
        """How many rows add to the record or change it."""
        return self.new + self.updated + self.contradicting

    @property
    def is_worth_importing(self) -> bool:
        """Known rows count, because they keep their records in force if an earlier import is undone."""
        return not self.refusal and bool(self.saved or self.known or self.held_back)

    @property
    def counts(self) -> dict[str, int]:
        counts = {
            name: getattr(self, name)
            for name in ("new", "known", "updated", "wrong", "breaches", "held_back", "contradicting")
        }
        return counts | {"ignored": sum(self.ignored.values())}

    @property
    def sentence(self) -> str:
        sentences = [
            _(
                "Rows new: %(new)s, corrected: %(updated)s, already known: %(known)s, "
                "ignored: %(ignored)s, wrong: %(wrong)s.",
                **self.counts,
            )
        ]
        if self.held_back:
            sentences.append(_("Held back: %(count)s.", count=self.held_back))
        if self.contradicting:
            sentences.append(self.about_contradictions)
        return " ".join(sentences)

    @property
    def about_contradictions(self) -> str:
        return _(
            "Rows that disagree with the record: %(count)s. "
            "The reading that gives less counts until you settle it under To check.",
            count=self.contradicting,
        )
