"""The fixed words of road learning: their codes for scripts and their labels for people."""

from enum import StrEnum
from typing import Self

from crewtrack.i18n import N_, _


class Term(StrEnum):
    """A fixed word with a code and a label. A member is written `NAME = "code", N_("Label")`."""

    _label: str

    def __new__(cls, code: str, label: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member._label = label
        return member

    @property
    def label(self) -> str:
        return _(self._label)


class Territory(Term):
    PLAIN = "plain", N_("Plain")
    GHAT = "ghat", N_("Ghat")
    AUTOMATIC = "automatic", N_("Automatic")


class Duty(Term):
    WORKING = "working", N_("Working")
    LEARNING = "learning", N_("Learning")
    SPARE = "spare", N_("Spare")


class ChangeKind(Term):
    IBS = "ibs", N_("New intermediate block signal")
    SIGNAL = "signal", N_("New or shifted signal")
    NEW_LINE = "new_line", N_("Added line")
    AUTOMATIC = "automatic", N_("Upgrade to automatic signalling")
    REALIGNMENT = "realignment", N_("New alignment")


class AbsenceKind(Term):
    LEAVE = "leave", N_("Leave")
    SICKNESS = "sickness", N_("Sickness")
    TRAINING = "training", N_("Training")
    DEPUTATION = "deputation", N_("Deputation")
    SUSPENSION = "suspension", N_("Suspension")


class State(Term):
    """Where a person is with a stretch. A stretch is in the first of these states that fits."""

    NOT_LEARNT = "not_learnt", N_("Not learnt")
    LAPSED = "lapsed", N_("Lapsed")
    EXTRA_DUE = "extra_due", N_("Extra trips due")
    DECLARATION_DUE = "declaration_due", N_("Declaration due")
    CURRENT = "current", N_("Current")


UNKNOWN_STATES = frozenset({State.NOT_LEARNT, State.LAPSED})
OWING_STATES = UNKNOWN_STATES | {State.EXTRA_DUE}
