"""The language in force, and translation into it, for every layer."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations

from crewtrack.resources import TRANSLATIONS

LANGUAGES = {"en": "English", "hi": "हिन्दी"}

language: ContextVar[str] = ContextVar("language", default="en")


@cache
def catalogue(code: str) -> NullTranslations:
    """Compiled on first use, so that no binary catalogue can go stale."""
    source = TRANSLATIONS / f"{code}.po"
    if not source.exists():
        return NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with source.open("rb") as file:
        write_mo(compiled, read_po(file))
    compiled.seek(0)
    return GNUTranslations(compiled)


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = language.set(code)
    try:
        yield
    finally:
        language.reset(token)


def _(message: str, /, **values: object) -> str:
    text = catalogue(language.get()).gettext(message)
    return text % values if values else text


def ngettext(singular: str, plural: str, num: int, /, **values: object) -> str:
    return catalogue(language.get()).ngettext(singular, plural, num) % {"num": num, **values}


def N_(message: str) -> str:  # noqa: N802 (gettext's own name for it)
    """Marks a constant for the catalogue; pass it through `_` when it is shown."""
    return message
