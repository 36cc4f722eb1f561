from flask_babel import lazy_gettext as _l
from wtforms import BooleanField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.i18n import _
from crewtrack.rules.due_list import Letterhead
from crewtrack.services.staff.lobby_settings import LobbyDetails, scheme_named
from crewtrack.store.rule_books import load_schemes
from crewtrack.web.current import ctx
from crewtrack.web.editing import EditForm, ListField, reason_field
from crewtrack.web.forms import Form


class LobbyForm(Form):
    code = StringField(_l("Lobby code"), [InputRequired()])
    name = StringField(_l("Name"), [Optional()])
    scheme = SelectField(
        _l("Scheme of competency certificates"),
        choices=lambda: [
            *(SelectChoice(scheme.value, scheme.label) for scheme in load_schemes(ctx().db).values()),
            SelectChoice("", _("None")),
        ],
        coerce=lambda value: str(value or ""),
    )
    requires_certificates = BooleanField(
        _l("Running staff must hold a certificate"),
        description=_l(
            "If you leave this unticked, only those who already have a certificate need a valid one."
        ),
    )
    required_tests = ListField(
        _l("Tests required"), description=_l("Such as PME; REFT. Anyone with no record of one is unfit.")
    )

    def details(self) -> LobbyDetails:
        typed = {key: self.data[key] for key in LobbyDetails._fields}
        return LobbyDetails(
            **typed | {"scheme": scheme_named(ctx(), self.scheme.data) if self.scheme.data else None}
        )


class EditLobbyForm(LobbyForm, EditForm):
    reason = reason_field(optional=True, description=_l("Needed if the code is corrected."))


class ReopenForm(Form):
    reason = reason_field()


class LetterheadForm(Form):
    railway = StringField(_l("Railway"), [Optional()])
    division = StringField(_l("Division"), [Optional()], description=_l("Type it as it should be printed."))
    railway_in_hindi = StringField(
        _l("Railway, in Hindi"),
        [Optional()],
        description=_l("Lists in Hindi use these names, if you give them."),
    )
    division_in_hindi = StringField(_l("Division, in Hindi"), [Optional()])

    def letterhead(self) -> Letterhead:
        return Letterhead(*(self[name].data or "" for name in Letterhead._fields))
