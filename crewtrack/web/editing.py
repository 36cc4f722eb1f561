"""Forms that change a record in place, or that show what they would do before they do it."""

import hashlib
import re
from collections.abc import Callable, Iterable
from typing import Any

from flask import flash, request
from flask_babel import lazy_gettext as _l
from wtforms import Field, HiddenField, IntegerField, StringField
from wtforms.validators import InputRequired, Optional
from wtforms.widgets import HiddenInput, TextInput

from crewtrack.i18n import _
from crewtrack.services.road.consequences import Consequences, consequences
from crewtrack.store.models.staff import Person
from crewtrack.web.current import ctx
from crewtrack.web.forms import Form


class EditForm(Form):
    """A form that remembers the version that it was opened on, so that it cannot undo another user's edit."""

    version = IntegerField(validators=[InputRequired()], widget=HiddenInput())


class PreviewedForm(Form):
    """A form that shows the consequences when it is first sent, and saves when it is sent again unchanged."""

    previewed = HiddenField()
    consequences: Consequences | None = None

    def save_if_seen(self, act: Callable[[], object], person: Person | None = None) -> bool:
        """Does `act` if the user has seen its consequences. Otherwise it works them out and returns False.

        Call it inside `saving`.
        """
        unseen = ("csrf_token", "once", "previewed")
        typed = sorted(item for item in request.form.items(multi=True) if item[0] not in unseen)
        digest = hashlib.sha256(repr(typed).encode()).hexdigest()
        if self.previewed.data == digest:
            act()
            return True
        self.consequences = consequences(ctx(), act, person)
        self.previewed.data = digest
        return False


class ListField(Field):
    """A box for several values. Spaces divide them too, unless the values may be `phrases`."""

    widget = TextInput()
    data: Any

    def __init__(self, label: str, *, phrases: bool = False, **options: Any) -> None:
        super().__init__(label, [Optional()], default=(), **options)
        self._divider = "[;,]" if phrases else r"[;,\s]"

    def process_formdata(self, valuelist: list[Any]) -> None:
        self.data = tuple(filter(None, map(str.strip, re.split(self._divider, ";".join(valuelist)))))

    def _value(self) -> str:
        return "; ".join(self.data or ())


def reason_field(*, optional: bool = False, description: str = "") -> StringField:
    return StringField(_l("Reason"), [Optional() if optional else InputRequired()], description=description)


def as_choices(names: Iterable[str]) -> list[Any]:
    """The names as choices for a field, each being its own label."""
    return list(names)


def report_saved(saved: bool) -> None:
    flash(_("Saved.") if saved else _("Nothing was changed."))
