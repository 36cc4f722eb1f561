"""The declaration of road knowledge: one A4 form in Hindi and English, whatever the language in force."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from crewtrack.documents.pdf import render_pdf
from crewtrack.i18n import speaking
from crewtrack.rules.editions import cite
from crewtrack.rules.standing import Member


class Recording(NamedTuple):
    """When a declaration was made, and who entered it."""

    declared_on: date
    entered_by: str
    entered_at: datetime
    in_person: bool  # under the declarer's own sign-in


class PrintedDeclaration(NamedTuple):
    member: Member
    section: str
    stations: Sequence[tuple[str, str]]  # code and name
    recording: Recording | None  # none on a form that is still to be signed
    rule: str = cite("(i)")


def draw_declaration(declaration: PrintedDeclaration, *, made_up: bool = False) -> bytes:
    with speaking("hi"):
        grade_in_hindi = declaration.member.grade.label
    with speaking("en"):
        return render_pdf(
            "declaration.html",
            made_up=made_up,
            grade_in_hindi=grade_in_hindi,
            **declaration._asdict(),
        )
