"""The grades of running and station staff."""

from enum import StrEnum

from crewtrack.i18n import N_, _


class Grade(StrEnum):
    """A person's grade, by its usual short name."""

    LPG = "LPG"
    LPP = "LPP"
    LPM = "LPM"
    LPS = "LPS"
    MMAN = "MMAN"
    ALP = "ALP"
    SALP = "SALP"
    TM = "TM"
    SM = "SM"
    ASM = "ASM"
    SS = "SS"
    SMR = "SMR"
    CM = "CM"
    MTS = "MTS"

    @property
    def is_running(self) -> bool:
        """Whether staff of this grade work trains."""
        return self not in STATION_GRADES

    def is_below(self, other: "Grade") -> bool:
        """Whether people of this grade rise to the other, in one step or in several."""
        return any(self in way and other in way[way.index(self) + 1 :] for way in _WAYS_UP)

    def can_cover(self, duty: "Grade") -> bool:
        """Whether someone of this grade may be offered for a duty of that one."""
        return self is duty or self in _ALSO_COVERED_BY.get(duty, ())

    @property
    def label(self) -> str:
        return _(_LABELS[self])


STATION_GRADES = frozenset({Grade.SM, Grade.ASM, Grade.SS, Grade.SMR, Grade.CM, Grade.MTS})
ASSISTANTS = frozenset({Grade.ALP, Grade.SALP})
_ALSO_COVERED_BY = {
    Grade.ALP: (Grade.SALP,),
    Grade.SALP: (Grade.ALP,),
    Grade.LPS: (Grade.LPG, Grade.LPP, Grade.LPM),
    Grade.LPG: (Grade.LPP, Grade.LPM),
    Grade.LPP: (Grade.LPM,),
}
_WAYS_UP = (
    (Grade.ALP, Grade.SALP, Grade.LPS, Grade.LPG, Grade.LPP, Grade.MMAN, Grade.LPM),
    (Grade.MTS, Grade.CM, Grade.ASM, Grade.SM, Grade.SS, Grade.SMR),
)

_LABELS = {
    Grade.LPG: N_("Loco pilot (goods)"),
    Grade.LPP: N_("Loco pilot (passenger)"),
    Grade.LPM: N_("Loco pilot (mail)"),
    Grade.LPS: N_("Loco pilot (shunting)"),
    Grade.MMAN: N_("Motorman"),
    Grade.ALP: N_("Assistant loco pilot"),
    Grade.SALP: N_("Senior assistant loco pilot"),
    Grade.TM: N_("Train manager"),
    Grade.SM: N_("Station master"),
    Grade.ASM: N_("Assistant station master"),
    Grade.SS: N_("Station superintendent"),
    Grade.SMR: N_("Station manager"),
    Grade.CM: N_("Cabin master"),
    Grade.MTS: N_("Multi-tasking staff"),
}
