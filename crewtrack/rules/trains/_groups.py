"""The three groups of running staff. Only so many of each may be away learning on one date (R18)."""

from crewtrack.i18n import N_
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.terms import Term


class Group(Term):
    PILOTS = "pilots", N_("Loco pilots")
    ASSISTANTS = "assistants", N_("Assistant loco pilots")
    MANAGERS = "managers", N_("Train managers")

    @property
    def setting(self) -> str:
        """The name of this group's limit among the planning settings."""
        return f"most_{self.value}_away"


def group_of(grade: Grade) -> Group | None:
    """The group that a grade belongs to. Station staff have none."""
    if not grade.is_running:
        return None
    if grade in ASSISTANTS:
        return Group.ASSISTANTS
    return Group.MANAGERS if grade is Grade.TM else Group.PILOTS
