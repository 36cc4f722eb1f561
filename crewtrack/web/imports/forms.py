from collections import Counter
from collections.abc import Sequence
from typing import Any

from flask_babel import lazy_gettext as _l
from flask_wtf.file import FileRequired, MultipleFileField
from markupsafe import Markup
from wtforms import BooleanField, Field, HiddenField, SelectChoice, SelectField, StringField, TextAreaField
from wtforms.validators import InputRequired, Length

from crewtrack.i18n import language
from crewtrack.importing._drop.values import YES, Place, Question
from crewtrack.web.forms import Form


class UploadForm(Form):
    file = MultipleFileField(
        _l("Choose one file or several"),
        [FileRequired(_l("Choose a file."))],
        description=_l(
            "Excel or CSV files, just as they are. You see what is in them before anything is saved."
        ),
    )
    kind = HiddenField(default="")


class TypedSectionsForm(Form):
    lobby = StringField(
        _l("Code of the lobby"),
        [InputRequired()],
        description=_l("Such as BPL."),
        render_kw={"class": "short"},
    )
    ends = TextAreaField(
        _l("Sections"), [InputRequired()], description=_l("Type one on each line, by its two ends: BPL-ET.")
    )


class UndoForm(Form):
    reason = TextAreaField(_l("Reason"), [InputRequired()])


class AnswersForm(Form):
    """A field for each question of a preview. `answers_form` adds the fields."""

    questions: Sequence[tuple[str, Question]] = ()
    """Each with the name of its field."""

    def asked(self, place: str, part: str | None = None) -> list[tuple[Question, Field]]:
        """The questions in one place on the page, with their fields."""
        return [
            (question, self[name])
            for name, question in self.questions
            if question.place == place and part in (None, question.part)
        ]

    def changed_answers(self) -> dict[str, str]:
        """The answers that differ from those that the preview was made with."""
        changed = {}
        for name, question in self.questions:
            field = self[name]
            if question.is_tick:
                answer = YES if field.data else ""
            else:
                answer = (field.data or "") if field.raw_data else question.answer
            if answer.strip() != question.answer.strip():
                changed[question.key] = answer if question.options else answer.strip()
        return changed


def answers_form(questions: Sequence[Question], is_sent: bool) -> AnswersForm:
    """Fields are named by topic and number, such as station-0, because a key may hold any text."""
    numbers: Counter[str] = Counter()
    named = []
    for question in (question.in_language(language.get()) for question in questions):
        named.append((f"{question.topic}-{numbers[question.topic]}", question))
        numbers[question.topic] += 1
    fields = {name: _field(question) for name, question in named}
    form_class = type(AnswersForm.__name__, (AnswersForm,), fields)
    form: AnswersForm = form_class() if is_sent else form_class(formdata=None)
    form.questions = named
    return form


def _field(question: Question) -> Any:
    if question.is_tick:
        return BooleanField(question.text, default=bool(question.answer), description=question.hint)
    validators: list[Any] = [InputRequired()] if question.is_required else []
    common: dict[str, Any] = {"default": question.answer, "description": question.hint}
    if question.place == Place.COLUMNS:  # the hint is the column's name in a file
        common["description"] = Markup("<code>{}</code>").format(question.hint)
    if question.options:
        choices = [SelectChoice(value, label) for value, label in question.options]
        return SelectField(question.text, validators, choices=choices, **common)
    return StringField(question.text, [*validators, Length(max=4000)], **common)
