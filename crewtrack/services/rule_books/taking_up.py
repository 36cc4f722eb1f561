"""Putting a book into use, for every lobby and all past records."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing

from sqlalchemy import select

from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.books.examples import check_examples
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import EVER_A_DEFAULT
from crewtrack.services import checks
from crewtrack.services.access import Actor, Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result
from crewtrack.services.replaying import replay_everyone
from crewtrack.services.rule_books.comparing import require_fitting
from crewtrack.services.rule_books.shelf import AnyBook, books_in_use, load_book, replaced_by, title_of
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.rule_books import has_unseen_correction, save_book

_TAKEN_UP = Action.RULE_BOOK_TAKEN_UP
_ROAD_LEARNING = "road learning"


def fingerprint_replaced(ctx: Context, book: AnyBook) -> str:
    old = replaced_by(ctx, book)
    return old.fingerprint if old else ""


@change
def take_up(
    ctx: Context,
    book: AnyBook,
    reason: str = "",
    compared_with: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> bool:
    """Puts the book into use. Returns False if it is in use already.

    `compared_with` is what `fingerprint_replaced` gave when the user compared the books.
    """
    ctx.require(Permission.ADMINISTER)
    old = replaced_by(ctx, book)
    if old and old.text == book.text and not has_unseen_correction(ctx.db, book.code):
        return False
    if compared_with not in (None, fingerprint_replaced(ctx, book)):
        raise Conflict(_("Someone else has changed the rule book meanwhile. Compare this one again."))
    check_examples(book)
    require_fitting(ctx, book)
    why = checks.text(reason, "reason", longest=1000, required=False) or None
    after = _audited(book) | {"book_text": book.text}
    ctx.audit(
        Entry(_TAKEN_UP, _subject(book), before=_audited(old) if old else None, after=after, reason=why)
    )
    save_book(ctx.db, book)
    if isinstance(book, RuleBook):
        ctx.railway_changed()
        replay_everyone(ctx, progress)
    return True


def take_up_as_job(
    installation: Installation, actor: Actor, text: str, reason: str, compared_with: str, progress: Progress
) -> Result:
    with closing(installation), Context(installation, actor) as ctx:
        book = load_book(text.encode())
        return Result(outcome_of(book, take_up(ctx, book, reason, compared_with, progress)))


def outcome_of(book: AnyBook, is_changed: bool) -> str:
    if is_changed:
        return _("Now in use: %(book)s.", book=title_of(book))
    return _("In use already: %(book)s.", book=title_of(book))


def book_faults(ctx: Context) -> Iterator[str]:
    """The stored books that were altered, or whose examples fail.

    Each must be the book that the audit trail names. If the trail names none, it must be a default book.
    """
    entries = select(AuditEntry.subject, AuditEntry.after).filter_by(action=_TAKEN_UP).order_by(AuditEntry.id)
    taken = {subject: json.loads(after or "{}")["sha256"] for subject, after in ctx.db.execute(entries)}
    for book in books_in_use(ctx):
        named = taken.pop(_subject(book), None)
        if book.fingerprint not in ({named} if named else EVER_A_DEFAULT):
            yield _("The rule book %(book)s has been altered.", book=book.code)
        try:
            check_examples(book)
        except Invalid as refusal:
            yield f"{book.code}: {refusal.message}"
    yield from (_("The rule book %(book)s has been altered.", book=subject) for subject in taken)


def _subject(book: AnyBook) -> str:
    return _ROAD_LEARNING if isinstance(book, RuleBook) else book.code


def _audited(book: AnyBook) -> dict[str, str]:
    return {"rule_book": title_of(book), "sha256": book.fingerprint}
