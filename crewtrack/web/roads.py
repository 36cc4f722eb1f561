"""The part of a form that names a section, or a part of one, for one person."""

from flask import request
from flask_babel import lazy_gettext as _l
from wtforms import SelectField, StringField
from wtforms.validators import Optional

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.network import Path, Section
from crewtrack.rules.routing import find_section, part_of
from crewtrack.services.standing import roster
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.editing import as_choices
from crewtrack.web.forms import Form

ROAD_FIELDS = {"from": "start", "to": "end"}


def sections_for(person: Person) -> list[Section]:
    """The sections that the person is rostered on, followed by the rest of their lobby's."""
    if not person.grade.is_running:
        raise Invalid(_("Road learning is for running staff only."))
    network = ctx().railway.network
    rostered = roster(network, person.grade, person.lobby.code, person.roster)
    return list(dict.fromkeys([*rostered, *network.sections_of(person.lobby.code)]))


def road(section: str, start: str | None, end: str | None) -> tuple[Section, Path]:
    network = ctx().railway.network
    found = find_section(network, section)
    return found, part_of(network, found, start, end)


class RoadForm(Form):
    section = SelectField(_l("Section"))
    start = StringField(_l("From"), [Optional()])
    end = StringField(_l("To"), [Optional()])

    def __init__(self, person: Person, **values: object) -> None:
        super().__init__(**{"section": request.args.get("section")} | values)
        self.section.choices = as_choices(section.name for section in sections_for(person))

    def road(self) -> tuple[Section, Path]:
        return road(self.section.data or "", self.start.data, self.end.data)
