"""Which types of loco a person may work (R19)."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade

_LONGEST_TYPE = 30
_SPACES_AND_HYPHENS = re.compile(r"[\s\-\u2010-\u2015\u2212]")
_CLASS_AND_NUMBER = re.compile(r"W[A-Z]{2,3}\d")


class LocoPass(NamedTuple):
    """A record that a person is passed for one type of loco, from one day and perhaps until another."""

    loco: str
    first_day: date
    last_day: date | None = None
    id: int = 0

    def has_ended(self, on: date) -> bool:
        """Whether that day is past its last day."""
        return self.last_day is not None and self.last_day < on

    def describe(self) -> str:
        first = show_date(self.first_day)
        if self.last_day is None:
            return _("Passed for %(loco)s from %(first)s", loco=self.loco, first=first)
        last = show_date(self.last_day)
        return _("Passed for %(loco)s from %(first)s until %(last)s", loco=self.loco, first=first, last=last)


def loco_type(typed: str) -> str:
    """The one spelling of a type, whatever its letter case, spaces and hyphens: "wag 9" is WAG-9."""
    letters = _SPACES_AND_HYPHENS.sub("", unicodedata.normalize("NFKC", typed)).upper()
    if set(letters) & set(",;/&+") or len(_CLASS_AND_NUMBER.findall(letters)) > 1:
        raise Invalid(_("Give one loco type at a time, such as WAG-9."), "loco")
    if not (letters.isprintable() and any(map(str.isalnum, letters)) and len(letters) <= _LONGEST_TYPE):
        raise Invalid(_("Give a loco type, such as WAG-9."), "loco")
    return re.sub(r"^([A-Z]+)(?=\d)", r"\1-", letters)


def asked_loco(typed: str | None) -> str | None:
    """The type that a duty names, or None if it names none."""
    return loco_type(typed) if typed and typed.strip() else None


def works_locos(grade: Grade) -> bool:
    """Whether the grade is a loco pilot's, a motorman's or an assistant's."""
    return grade.is_running and grade is not Grade.TM


def pass_that_counts(passes: Sequence[LocoPass], loco: str, on: date) -> LocoPass | None:
    """The person's latest pass for this type, up to that day. It may have ended.

    If two records of that pass give different last days, the earlier counts (R17).
    """
    begun = [record for record in passes if record.loco == loco and record.first_day <= on]
    latest = max((record.first_day for record in begun), default=None)
    versions = [record for record in begun if record.first_day == latest]
    return min(versions, key=lambda record: record.last_day or date.max, default=None)


def overruled_passes(passes: Sequence[LocoPass]) -> list[tuple[LocoPass, LocoPass]]:
    """Each record that another record of the same pass cuts short, with that other record."""
    pairs = [(record, pass_that_counts(passes, record.loco, record.first_day)) for record in passes]
    return [(record, counted) for record, counted in pairs if counted and counted.last_day != record.last_day]


def describe_disagreement(overruled: LocoPass, counted: LocoPass) -> str:
    """Says that two records of one pass disagree, and which is taken."""
    return _(
        "Two records disagree. One says: %(longer)s. The other says: %(shorter)s. "
        "The earlier last day is taken.",
        longer=overruled.describe(),
        shorter=counted.describe(),
    )


def loco_bars(passes: Sequence[LocoPass], grade: Grade, loco: str | None, on: date) -> list[Bar]:
    """What bars a duty on this type of loco. A duty that names no type asks for none."""
    if loco is None or not works_locos(grade):
        return []
    counted = pass_that_counts(passes, loco, on)
    if counted is None:
        text = _("Not passed for %(loco)s.", loco=loco)
    elif counted.last_day and counted.last_day < on:
        text = _("Passed for %(loco)s only until %(last)s.", loco=loco, last=show_date(counted.last_day))
    else:
        return []
    return [Bar("loco_not_passed", text, _("Rule on loco types"))]
