"""What every form does: it is saved once, and a refusal appears beside the field at fault."""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import wtforms
from flask import render_template, request
from flask.typing import ResponseReturnValue
from flask_wtf import FlaskForm
from wtforms import FieldList, HiddenField

from crewtrack.errors import Conflict, Invalid, NotFound, Unavailable
from crewtrack.services.transactions import AlreadyDone, SentBefore
from crewtrack.web.current import ctx
from crewtrack.web.field_messages import FieldMessages


class _OwnMessages:
    def get_translations(self, _form: object) -> FieldMessages:
        return FieldMessages()


class Row(wtforms.Form):
    """Fields that a form repeats."""

    Meta = _OwnMessages


class Form(FlaskForm):  # type: ignore[misc]
    """The base of every form.

    Give each field the name that the service uses for it in a refusal, or pass the difference to `saving`.
    """

    once = HiddenField(default=lambda: secrets.token_urlsafe(16))

    Meta = _OwnMessages

    @contextmanager
    def saving(self, **field_for: str) -> Iterator[None]:
        """A block in which to call the service and return the redirect.

        A refusal is put beside the field at fault, and the view carries on below the block.
        """
        ctx().submission = self._fingerprint() if self.once.data else None
        try:
            yield
        except AlreadyDone:
            raise
        except SentBefore as refusal:
            self.once.data = secrets.token_urlsafe(16)
            self.form_errors.append(refusal.message)
        except (Invalid, Conflict, NotFound, Unavailable) as refusal:
            name = field_for.get(refusal.field or "", refusal.field or "")
            if name in self and not self[name].flags.hidden:
                self[name].errors = [*self[name].errors, refusal.message]
            else:
                self.form_errors.append(refusal.message)

    def _fingerprint(self) -> str:
        """A key for this submission: a hash of this copy of the form, then a hash of what was typed in it."""
        typed = [
            (field.name, field.raw_data)
            for field in self
            if field.type not in ("PasswordField", "CSRFTokenField")
        ]
        parts = (request.path, self.once.data), typed
        return ":".join(hashlib.sha256(repr(part).encode()).hexdigest()[:31] for part in parts)


def form_page(form: Form, template: str = "shared/form_page.html", **values: object) -> ResponseReturnValue:
    """The page for a form.

    The shared template takes `title` and `submit`, and may take `intro`, `person` and `back`.
    """
    return render_template(template, form=form, **values), 422 if form.errors else 200


class Rows(FieldList):  # type: ignore[type-arg]
    def process(self, *given: Any, **options: Any) -> None:
        """Keeps all that was typed where `Form` looks to tell one submission from another."""
        super().process(*given, **options)
        self.raw_data = [[field.raw_data for field in entry] for entry in self.entries]
