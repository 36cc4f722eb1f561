"""The forms about a staff record."""

from collections.abc import Iterator, Sequence

from flask_babel import lazy_gettext as _l
from wtforms import Field, SelectField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Network
from crewtrack.rules.service import NO_SECTIONS
from crewtrack.web.editing import EditForm, as_choices, reason_field
from crewtrack.web.fields import CheckboxesField, DayField, TermField
from crewtrack.web.forms import Form


class PersonForm(Form):
    has_roster = True

    crew_id = StringField(_l("Crew ID"), [InputRequired()])
    name = StringField(_l("Name"), [InputRequired()])
    grade = TermField(_l("Grade"), Grade)
    sections = CheckboxesField(
        _l("Rostered on"),
        description=_l("With nothing ticked, running staff work all of the lobby's sections."),
    )

    def offer_sections(self, network: Network, lobby: str, roster: Sequence[str] = ()) -> None:
        """Offers the lobby's sections, those that meet them or that the person works, and no section."""
        own = network.sections_of(lobby)
        stations = {code for section in own for code in section.path.stations}
        near = [
            section
            for section in network.sections.values()
            if section.name in roster or not stations.isdisjoint(section.path.stations)
        ]
        choices = as_choices(section.name for section in dict.fromkeys([*own, *near]))
        self.sections.choices = [*choices, (NO_SECTIONS, _("No section, such as for a shunter"))]
        self.has_roster = bool(choices or roster)

    def __iter__(self) -> Iterator[Field]:
        """The fields to show. With no section to choose, those about the roster are left out."""
        about_the_roster = () if self.has_roster else ("sections", "roster_from")
        return (field for field in super().__iter__() if field.name not in about_the_roster)


class EditPersonForm(PersonForm, EditForm):
    roster_from = DayField(
        _l("A changed roster counts from"), [Optional()], description=_l("Today, if left empty.")
    )
    reason = reason_field(optional=True, description=_l("Needed if the crew ID, name or grade is corrected."))


class ContactsForm(Form):
    pf_number = StringField(_l("PF number"), [Optional()])
    hrms_id = StringField(_l("HRMS ID"), [Optional()])
    mobile = StringField(_l("Mobile"), [Optional()], render_kw={"inputmode": "tel"})
    email = StringField(_l("Mail address"), [Optional()], render_kw={"inputmode": "email"})


class TransferForm(EditForm):
    lobby = SelectField(_l("New lobby"), [InputRequired()])
    crew_id = StringField(_l("New crew ID"), [InputRequired()])
    date = DayField(_l("First day in the new lobby"), [InputRequired()])
    reason = StringField(_l("Order number or remark"), [Optional()])


class TransferOutForm(EditForm):
    lobby = StringField(_l("New lobby"), [InputRequired()], description=_l("Its code or its name."))
    date = DayField(_l("First day in the new lobby"), [InputRequired()])
    reason = StringField(_l("Order number or remark"), [Optional()])


class RetireForm(EditForm):
    retired_on = DayField(_l("Last day of service"), [InputRequired()])
    reason = StringField(_l("Order number or remark"), [Optional()])


class CorrectRetirementForm(EditForm):
    retired_on = DayField(
        _l("Last day of service"), [Optional()], description=_l("Empty this to take the retirement back.")
    )
    reason = reason_field()


class ReEngageForm(EditForm):
    date = DayField(_l("First day back in service"), [InputRequired()])
    reason = StringField(_l("Order number or remark"), [Optional()])


class WithdrawPersonForm(EditForm):
    reason = reason_field()
