from typing import Any

from flask_babel import lazy_gettext as _l
from wtforms import BooleanField, StringField
from wtforms.validators import InputRequired, Optional, ValidationError

from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services.accounts.profiles import Profile
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.web.accounts.forms import new_password, password_again
from crewtrack.web.current import ctx
from crewtrack.web.editing import EditForm
from crewtrack.web.fields import CheckboxesField
from crewtrack.web.forms import Form


class _ProfileForm(Form):
    full_name = StringField(_l("Full name"), description=_l("As it should stand under their signature."))
    designation = StringField(_l("Designation"), [Optional()])
    roles = CheckboxesField(_l("Roles"), coerce=Role)
    all_lobbies = BooleanField(_l("All lobbies, including those added later"))
    lobbies = CheckboxesField(_l("Or only these lobbies"))
    crew_id = StringField(
        _l("Crew ID"),
        description=_l("If they have a staff record. They can then see it, and can never sign for it."),
        render_kw={"class": "short"},
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.roles.choices = [(role.value, role.label) for role in Role]
        self.lobbies.choices = [
            (lobby.code, f"{lobby.code} {lobby.name}") for lobby in visible_lobbies(ctx())
        ]

    def validate_all_lobbies(self, field: BooleanField) -> None:
        if set(self.roles.data or ()) - {Role.ADMIN, Role.STAFF} and not (field.data or self.lobbies.data):
            raise ValidationError(_("Tick this, or the lobbies that they work for."))

    def validate_crew_id(self, field: StringField) -> None:
        if Role.STAFF in (self.roles.data or ()) and not (field.data or "").strip():
            raise ValidationError(_("A staff account shows one person's record. Give their crew ID."))

    def profile(self) -> Profile:
        return Profile(
            self.roles.data or (),
            self.lobbies.data or (),
            self.all_lobbies.data,
            (self.crew_id.data or "").strip(),
            self.full_name.data or "",
            self.designation.data or "",
        )


class NewUserForm(_ProfileForm):
    name = StringField(
        _l("User name"),
        [InputRequired()],
        description=_l("A short name to sign in with."),
        render_kw={"autocomplete": "off"},
    )
    password = new_password(_l("Temporary password"))
    again = password_again()


class EditUserForm(_ProfileForm, EditForm):
    pass


class ResetForm(Form):
    password = new_password(_l("Temporary password"))
    again = password_again()


class TokenForm(Form):
    purpose = StringField(
        _l("Purpose"),
        [InputRequired()],
        description=_l("Which program will use it, so that you know later which token to revoke."),
    )
