"""Reading a book's TOML, so that the message about a fault can say where it is."""

import hashlib
import json
import re
import tomllib
from collections.abc import Collection, Iterator
from datetime import date
from difflib import get_close_matches
from typing import Any, TypeVar

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date

Word = TypeVar("Word", bound=str)

_LONGEST_TEXT = 400
_YEARS = range(1950, 2200)
# Either of a pair says where a band starts or ends, so a later edition's replaces the other.
_INSTEAD_OF = {"over": "from", "from": "over", "under": "up_to", "up_to": "under"}


class TomlTable:
    """A table of a TOML file, with methods that each check and return one key's value.

    `place` and `path` say where the table is in the file.
    """

    def __init__(self, values: dict[str, Any], place: str = "", path: str = "") -> None:
        self.values = values
        self.place = place
        self._path = path

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def fault(self, key: str, cause: str) -> Invalid:
        where = ", ".join(filter(None, (self.place, f"{self._path}{key}".rstrip("."))))
        return Invalid(f"{where}: {cause}", "file")

    def allowing(self, *keys: str) -> "TomlTable":
        for key in self.values:
            if key not in keys:
                likely = get_close_matches(key, keys, 1) or keys
                raise self.fault(key, _("Unknown key. Did you mean %(keys)s?", keys=", ".join(likely)))
        return self

    def text(self, key: str) -> str:
        value = self._value(key)
        if not (isinstance(value, str) and 0 < len(value.strip()) <= _LONGEST_TEXT) or re.search(
            r"[\x00-\x1f]", value
        ):
            raise self.fault(
                key, _("Give a line of text in quotes, of at most %(most)s letters.", most=_LONGEST_TEXT)
            )
        return value.strip()

    def optional_text(self, key: str) -> str:
        return self.text(key) if key in self else ""

    def number(self, key: str, low: int, high: int) -> int:
        value = self._value(key)
        if type(value) is not int or not low <= value <= high:
            raise self.fault(key, _("Give a number from %(low)s to %(high)s.", low=low, high=high))
        return value

    def flag(self, key: str) -> bool:
        value = self._value(key)
        if not isinstance(value, bool):
            raise self.fault(key, _("Give true or false, with no quotes."))
        return value

    def day(self, key: str) -> date:
        value = self._value(key)
        if type(value) is not date or value.year not in _YEARS:
            raise self.fault(key, _("Give a date such as 2027-04-01, with no quotes."))
        return value

    def word(self, key: str, among: Collection[Word]) -> Word:
        return self._among(key, self._value(key), among)

    def words(self, key: str, among: Collection[Word]) -> tuple[Word, ...]:
        value = self._value(key)
        if not isinstance(value, list):
            raise self.fault(key, _("Give a list in square brackets."))
        return tuple(dict.fromkeys(self._among(key, item, among) for item in value))

    def table(self, key: str) -> "TomlTable":
        value = self._value(key)
        if not isinstance(value, dict):
            raise self.fault(key, _("Give a table of keys and values."))
        return TomlTable(value, self.place, f"{self._path}{key}.")

    def parts(self, key: str) -> list["TomlTable"]:
        """The tables inside that key, whose names the author chose. One that is set to false is left out."""
        named = self.table(key)
        return [named.table(name) for name, value in named.values.items() if value is not False]

    def tables(self, key: str) -> list["TomlTable"]:
        value = self._value(key)
        if not (isinstance(value, list) and all(isinstance(item, dict) for item in value)):
            raise self.fault(key, _("Give a list of tables, each headed [[%(key)s]].", key=key))
        prefix = f"{self.place}, " if self.place else ""
        return [TomlTable(item, f"{prefix}{key} {number}") for number, item in enumerate(value, 1)]

    def _value(self, key: str) -> Any:
        if key not in self.values:
            raise self.fault(key, _("This value is missing."))
        return self.values[key]

    def _among(self, key: str, value: object, among: Collection[Word]) -> Word:
        for word in among:
            if word == value:
                return word
        raise self.fault(key, _("'%(text)s' is not one of: %(words)s.", text=value, words=", ".join(among)))


def parse(text: str) -> TomlTable:
    try:
        return TomlTable(tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise Invalid(
            _("This is not a TOML file that can be read: %(cause)s.", cause=error), "file"
        ) from None


def book_code(book: TomlTable) -> str:
    code = book.text("code")
    if not re.fullmatch(r"[a-z][a-z0-9]{1,15}", code) or code == "none":
        raise book.fault("code", _("Give 2 to 16 small letters or digits, such as ser."))
    return code


def fingerprint(book: TomlTable) -> str:
    """A hash of what the book says. Its comments and layout make no difference."""
    return hashlib.sha256(json.dumps(book.values, sort_keys=True, default=str).encode()).hexdigest()


def whole_editions(book: TomlTable) -> Iterator[TomlTable]:
    """Each edition in turn, with the values that it does not change filled in from the earlier ones."""
    editions = book.tables("edition")
    values = dict[str, Any]()
    last = date.min
    if not editions:
        raise book.fault("edition", _("This value is missing."))
    for edition in editions:
        edition.place += f" ({edition.text('slip')})"
        if (start := edition.day("in_force_from")) <= last:
            cause = _("An edition must start after the one above it, on %(day)s.", day=show_date(last))
            raise edition.fault("in_force_from", cause)
        values = _amended(values, edition.values)
        last = start
        yield TomlTable(values, edition.place)


def _amended(before: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    after = {key: value for key, value in before.items() if _INSTEAD_OF.get(key) not in changes}
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(before.get(key), dict)
        after[key] = _amended(before[key], value) if both_tables else value
    return after
