"""What each kind of record does to one person's knowledge of one stretch."""

from datetime import date

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK
from crewtrack.rules.debt import Runs
from crewtrack.rules.knowledge import Knowledge, Lesson, LineDebt, Reset
from crewtrack.rules.network import Track
from crewtrack.rules.settings import Settings


def after_working(knowledge: Knowledge, day: date, book: RuleBook = DEFAULT_BOOK) -> Knowledge:
    """A working run keeps a known road, and teaches nothing of one that is not known (R2, R6)."""
    return kept_alive(knowledge, day) if knowledge.is_known(day, book) else knowledge


def kept_alive(knowledge: Knowledge, day: date) -> Knowledge:
    return Knowledge(day, (), knowledge.undeclared_since, None, knowledge.extra, knowledge.line_debts)


def after_learning(
    knowledge: Knowledge, lesson: Lesson, track: Track, must_declare: bool, settings: Settings
) -> Knowledge:
    """A learning run pays what the table asks (R4), then extra trips (R8); and the line it is made on (R9).

    The run that pays the last of it makes the stretch known, and a declaration due (R5).
    """
    day = lesson.day
    lesson = lesson._replace(must_declare=must_declare)
    if lesson.line not in track.extra_lines:
        lesson = lesson._replace(line=None)
    if knowledge.extra.total and not knowledge.learning_owed(track, day, settings).runs.asks_for(lesson.up):
        knowledge = knowledge._replace(extra=knowledge.extra.after(lesson.up))
    unpaid = (debt for debt in knowledge.line_debts if debt.line != lesson.line or not debt.stands(day))
    knowledge = knowledge._replace(line_debts=tuple(unpaid))
    if knowledge.is_known(day, settings.book):
        return kept_alive(knowledge, day)
    knowledge = knowledge._replace(lessons=(*knowledge.lessons_that_count(day, settings), lesson))
    if not knowledge.learning_owed(track, day, settings).is_paid:
        return knowledge
    undeclared = must_declare and knowledge.declared_on != day
    return kept_alive(knowledge._replace(undeclared_since=day if undeclared else None), day)


def after_new_edition(knowledge: Knowledge, track: Track, day: date, settings: Settings) -> Knowledge:
    """If a new edition asks for no more runs than have been made, the stretch is known from that day (R4)."""
    lessons = knowledge.lessons_that_count(day, settings)
    if not lessons or not knowledge.learning_owed(track, day, settings).is_paid:
        return knowledge
    return kept_alive(knowledge._replace(undeclared_since=day if lessons[-1].must_declare else None), day)


def after_declaration(knowledge: Knowledge, day: date) -> Knowledge:
    """A declaration covers learning that ended on or before its day (R5)."""
    return knowledge._replace(undeclared_since=None, declared_on=day)


def after_reset(knowledge: Knowledge, reset: Reset) -> Knowledge:
    """A promotion (R7) or a change to the line (R9) makes the stretch new. Extra trips outlast it (R8)."""
    was_ever_known = knowledge.last_run or knowledge.reset
    return Knowledge(extra=knowledge.extra, reset=reset if was_ever_known else None)


def after_extra_order(knowledge: Knowledge, trips: int, settings: Settings) -> Knowledge:
    """Extra trips come on top of what is owed, and orders add up (R8)."""
    return knowledge._replace(extra=knowledge.extra.plus(Runs.for_trips(trips, settings)))


def after_added_line(
    knowledge: Knowledge, debt: LineDebt, day: date, book: RuleBook = DEFAULT_BOOK
) -> Knowledge:
    """Whoever knows the stretch that day owes a run on a line that is added to it (R9)."""
    if not knowledge.is_known(day, book):
        return knowledge
    debts = sorted({*knowledge.line_debts, debt}, key=lambda debt: (debt.line, debt.waived_from or date.max))
    return knowledge._replace(line_debts=tuple(debts))


def after_opening(knowledge: Knowledge, day: date) -> Knowledge:
    """An opening entry makes the stretch known and declared. Extra trips and a new line stay owed (R11)."""
    return kept_alive(knowledge._replace(undeclared_since=None), day)
