"""The certificate schemes, as dated data with their citations."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from crewtrack.i18n import N_
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import Term


class Scheme(Term):
    DFCCIL = "dfccil", N_("DFCCIL")
    ECOR = "ecor", N_("East Coast Railway")


@dataclass(frozen=True)
class Chain:
    """Who signs an extension: the examiners in any order, then the countersigner."""

    examiners: tuple[Role, ...]
    countersigner: Role


@dataclass(frozen=True)
class SchemeEdition:
    scheme: Scheme
    in_force_from: date
    citation: str
    form: str | None
    holders: frozenset[Grade]
    issuers: Mapping[Role, frozenset[Grade]]
    valid_months: int
    may_give_less: bool
    extension_months: int
    chains: Mapping[Grade, Chain]


_EVERY_GRADE = frozenset(Grade)
_JOINT_EXAMINATION = Chain((Role.TRAFFIC_INSPECTOR, Role.SIGNAL_SUPERVISOR), Role.SAFETY_OFFICER)

# Oldest first within a scheme. A correction slip is one more entry.
EDITIONS = (
    SchemeEdition(
        scheme=Scheme.DFCCIL,
        in_force_from=date(2020, 7, 17),
        citation="DFCCIL SR 93(1)/1",
        form=None,
        holders=_EVERY_GRADE,
        issuers={Role.PRINCIPAL: _EVERY_GRADE},
        valid_months=36,
        may_give_less=True,
        extension_months=12,
        chains={
            Grade.SM: _JOINT_EXAMINATION,
            Grade.ASM: _JOINT_EXAMINATION,
            Grade.MTS: Chain((Role.TRAFFIC_INSPECTOR,), Role.AREA_OFFICER),
        },
    ),
    SchemeEdition(
        scheme=Scheme.ECOR,
        in_force_from=date(2015, 11, 16),
        citation="ECoR SR 14.04.01",
        form="OP/T1B",
        holders=frozenset({Grade.SMR, Grade.SS, Grade.SM, Grade.ASM, Grade.CM}),
        issuers={Role.PRINCIPAL: _EVERY_GRADE, Role.OPERATING_OFFICER: _EVERY_GRADE - {Grade.CM}},
        valid_months=36,
        may_give_less=False,
        extension_months=6,
        chains=dict.fromkeys(Grade, Chain((), Role.OPERATING_OFFICER)),
    ),
)


def edition_on(scheme: Scheme, day: date) -> SchemeEdition:
    """The edition in force that day; the oldest one also answers for the days before it."""
    editions = [edition for edition in EDITIONS if edition.scheme is scheme]
    return next((edition for edition in reversed(editions) if edition.in_force_from <= day), editions[0])
