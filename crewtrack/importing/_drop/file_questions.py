"""How one file is read: the order that the user's answers give, and the questions that can change it."""

import re
from collections.abc import Iterable, Iterator

from crewtrack.i18n import _
from crewtrack.importing._drop.sorting import LEFT_OUT, Bundle
from crewtrack.importing._drop.values import YES, Drop, Part, Place, Question
from crewtrack.importing._drop.word_questions import register_words
from crewtrack.importing.importer import Order
from crewtrack.importing.rows.choices import Choices, RegisterDates
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.importing.rows.kinds import CREW, KINDS, REGISTER, SECTIONS, TESTS, TRIPS
from crewtrack.importing.tables.sheet import fold
from crewtrack.services.context import Context

_OF_A_CAREER = re.compile("^DO[ABJ]$|BIRTH|APP(?:OINT|T)|JOIN|INCREMENT|जन्म|नियुक्ति")


def part_of(ctx: Context, drop: Drop, bundle: Bundle, kind: str, lobby: str) -> Part:
    """The import of a bundle as this kind, with every answer that bears on it."""
    key = f"{bundle.key}-{kind}"
    cells = {cell: text for same, text in drop.answers_on(f"cell:{key}").items() for cell in same.split()}
    choices = Choices(
        kind=kind,
        columns=drop.answers_on(f"column:{key}"),
        date_order=DateOrder(drop.answers.get(f"date_order:{key}", "")),
        encoding=drop.answers.get(f"encoding:{bundle.file.number}", ""),
        lobby=lobby,
        register_dates=drop.answers.get(f"register_dates:{key}", ""),
        words=register_words(ctx, drop) if kind == REGISTER.name else {},
        cells=cells,
        sheets=() if bundle.is_whole_file else bundle.sheets,
        terms=drop.answers_on("term"),
        on_no_section={crew_id: said == YES for crew_id, said in drop.answers_on("no_section").items()},
    )
    order = Order(
        bundle.name,
        choices,
        dry_run=True,
        opening=drop.answers.get(f"opening:{key}") == YES,
        update=drop.answers.get(f"update:{key}") == YES,
    )
    return Part(key, bundle.file.upload.kept_as, order, is_left_out=kind == LEFT_OUT)


def kind_question(drop: Drop, bundle: Bundle, part: Part, offered: Iterable[str]) -> Question:
    """What the file holds. The question stands at the top only if there is a doubt."""
    options = [(name, _(kind.title)) for name, kind in KINDS.items() if name in (*offered, *bundle.kinds)]
    if main := bundle.guess.beside_tests:
        both = _("%(kind)s, and also the tests due", kind=_(KINDS[main].title))
        options.insert(0, (f"{main}+{TESTS.name}", both))
    options.append((LEFT_OUT, _("Leave it out")))
    key = f"kind:{bundle.key}"
    # Almost any list has the columns of a staff list, so its other dates may be what it is really about.
    unread = [heading for heading in part.summary.unread_dates if not _OF_A_CAREER.search(fold(heading))]
    hint = ""
    if bundle.kinds == (CREW.name,) and unread:
        hint = _("As a staff list, its dates under %(headings)s are not read.", headings=", ".join(unread))
    is_open = not bundle.guess.is_sure or hint or key in drop.answers
    text = _("What is in %(file)s?", file=bundle.name)
    place = Place.TOP if is_open else Place.FOLDED
    return Question(key, text, "+".join(bundle.kinds), options, hint=hint, place=place, part=part.key)


def reading_questions(drop: Drop, bundle: Bundle, part: Part) -> Iterator[Question]:
    """The other things that can be said about a file. Each is folded away until it matters."""
    for question, matters in _settings(bundle, part):
        if matters or question.key in drop.answers:
            question.text = f"{bundle.name}: {question.text}"
        else:
            question.place = Place.FOLDED
        question.part = part.key
        yield question
    yield from _columns(part)
    yield from _wrong_cells(part)


def _settings(bundle: Bundle, part: Part) -> Iterator[tuple[Question, bool]]:
    summary = part.summary
    choices = part.order.choices
    if summary.refused_for == "encoding" or choices.encoding:
        yield Question(f"encoding:{bundle.file.number}", _("Encoding"), choices.encoding), True
    if not summary.headings:
        return
    orders = [
        (DateOrder.UNSTATED, _("Day first, unless the file shows otherwise")),
        (DateOrder.DAY_FIRST, _("Day first: 03/04 is 3 April")),
        (DateOrder.MONTH_FIRST, _("Month first: 03/04 is 4 March")),
    ]
    dates = Question(f"date_order:{part.key}", _("How are the dates written?"), choices.date_order, orders)
    yield dates, summary.refused_for == "date_order"
    if choices.kind == REGISTER.name:
        yield _register_dates(part), summary.refused_for == "register_dates"
    if choices.kind == TRIPS.name:
        text = _("Take these working runs on trust, in place of an old register")
        yield _tick(f"opening:{part.key}", text, part.order.opening), summary.needs_opening
    if choices.kind in (CREW.name, SECTIONS.name):
        text = _("Correct what is on record where the file differs")
        yield _tick(f"update:{part.key}", text, part.order.update), summary.conflicts > 0


def _tick(key: str, text: str, is_ticked: bool) -> Question:
    return Question(key, text, YES if is_ticked else "", is_tick=True)


def _register_dates(part: Part) -> Question:
    options = [("", _("Last trips, unless they look like due dates"))]
    options += [(dates.value, dates.label) for dates in RegisterDates]
    likely = RegisterDates.DUE_DATES.value if part.summary.refused_for == "register_dates" else ""
    answer = part.order.choices.register_dates
    return Question(f"register_dates:{part.key}", _("What are the dates?"), answer, options, likely=likely)


def _columns(part: Part) -> Iterator[Question]:
    summary = part.summary
    options = [("", _("Not in the file")), *((heading, heading) for heading in summary.headings)]
    for column in KINDS[summary.kind].columns if summary.headings else ():
        key = f"column:{part.key}:{column.name}"
        answer = summary.columns.get(column.name, "")
        yield Question(
            key, _(column.hint), answer, options, hint=column.name, place=Place.COLUMNS, part=part.key
        )


def _wrong_cells(part: Part) -> Iterator[Question]:
    for fault in part.summary.faults:
        if fault["keys"]:
            key = f"cell:{part.key}:{fault['keys']}"
            yield Question(key, fault["place"], fault["text"], place=Place.WRONG_ROWS, part=part.key)
