"""Questions about words and codes. Each is asked once, however many rows and files use the word."""

from collections.abc import Iterator, Sequence

from crewtrack.i18n import _
from crewtrack.importing._drop.values import YES, Drop, Part, Place, Question
from crewtrack.importing.rows import words
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import AbsenceKind, Duty
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.files import file_codes
from crewtrack.services.files.file_codes import NO_CREDIT, WordMeaning

_BLANKS = ("NIL", "-", "NA", "NULL", "NONE")


def register_words(ctx: Context, drop: Drop) -> dict[str, str]:
    """The meaning of each word in a register's cells, as answered or else as proposed."""
    remembered = file_codes.register_words(ctx).get(_BLANKS[0])
    blank = drop.answers.get("blank") or remembered or WordMeaning.NOT_WORKED.value
    return dict.fromkeys(_BLANKS, blank) | drop.answers_on("word")


def word_questions(ctx: Context, drop: Drop, parts: Sequence[Part]) -> list[Question]:
    found = [question for part in parts for question in (*_register(part), *_terms(drop, part))]
    blanks = [part.summary.words[key] for key in _BLANKS for part in parts if key in part.summary.words]
    if blanks:
        text = _question_about([word for word, _meaning in blanks])
        found.insert(0, Question("blank", text, blanks[0][1], _meanings()))
    if ctx.actor.may(Permission.ADMINISTER):
        found += _duties(drop, parts)
    return list({question.key: question for question in found}.values())


def _question_about(written: Sequence[str]) -> str:
    quoted = " / ".join(f"'{word}'" for word in dict.fromkeys(written))
    return _("In the register, %(words)s means", words=quoted)


def _meanings() -> list[tuple[str, str]]:
    return [(meaning.value, meaning.label) for meaning in WordMeaning]


def _register(part: Part) -> Iterator[Question]:
    for key, (word, meaning) in part.summary.words.items():
        if key not in _BLANKS:
            options = [*_meanings(), ("", _("It is a mistake. I will type the dates"))]
            text = _question_about([word])
            likely = "" if meaning else WordMeaning.NOT_KNOWN.value
            yield Question(f"word:{key}", text, meaning, options, likely=likely)
    for crew_id, name, grade, works_none in part.summary.without_sections:
        text = f"{name} ({crew_id}, {grade})"
        yield Question(f"no_section:{crew_id}", text, YES if works_none else "", is_tick=True)


def _terms(drop: Drop, part: Part) -> Iterator[Question]:
    for key, (word, meaning) in part.summary.terms.items():
        if key.startswith("grade:"):
            text = _("Which grade is '%(word)s'?", word=word)
            options = [(grade.value, grade.label) for grade in Grade]
            likely = str(words.grade.nearest(word) or "")
        else:
            text = _("Which kind of absence is '%(word)s'?", word=word)
            options = [(kind.value, kind.label) for kind in AbsenceKind]
            likely = str(words.absence.nearest(word) or AbsenceKind.LEAVE)
        is_remembered = meaning and f"term:{key}" not in drop.answers
        yield Question(
            f"term:{key}",
            text,
            meaning,
            [("", _("Leave these rows out")), *options],
            hint=_("The answer is remembered for later files."),
            place=Place.FOLDED if is_remembered else Place.TOP,
            part=part.key,
            likely="" if meaning else likely,
        )


def _duties(drop: Drop, parts: Sequence[Part]) -> Iterator[Question]:
    options = [
        ("", _("Not known")),
        *((duty.value, duty.label) for duty in Duty),
        (NO_CREDIT, _("No credit")),
    ]
    unknown = {code: "" for part in parts for code in part.summary.unknown_duties}
    for code, answer in (unknown | drop.answers_on("duty")).items():
        text = _("Which duty is '%(code)s'?", code=code)
        yield Question(
            f"duty:{code}", text, answer, options, hint=_("The answer is remembered for later files.")
        )
