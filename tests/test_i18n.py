"""The Hindi catalogue against the source. tests/web/test_wording.py finds words that never reached it."""

import re
from pathlib import Path

import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po

from crewtrack.i18n import _, ngettext, speaking
from crewtrack.resources import TRANSLATIONS


def messages_in(file):
    with file.open("rb") as opened:
        return [message for message in read_po(opened) if message.id]


def forms(text):
    return text if isinstance(text, tuple) else (text,)


@pytest.fixture(scope="module")
def hindi():
    return messages_in(TRANSLATIONS / "hi.po")


def test_the_catalogue_has_every_message_in_the_source_and_no_other(hindi, tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    found = tmp_path / "messages.pot"
    options = ["-F", "pyproject.toml", "--ignore-dirs", ".* build", "-o", str(found), "."]
    CommandLineInterface().run(["pybabel", "-q", "extract", *options])
    differing = {message.id for message in messages_in(found)} ^ {message.id for message in hindi}
    assert not differing, "Run `make translations`, then translate what is new."


def test_no_message_is_left_untranslated(hindi):
    def is_hindi(text):
        return re.search("[\u0900-\u097f]", text) or re.fullmatch(r"(%\(\w+\)s|\W)+", text)

    assert [one.id for one in hindi if one.fuzzy or not all(map(is_hindi, forms(one.string)))] == []


def test_each_translation_has_the_placeholders_of_its_english(hindi):
    def placeholders(text):
        return set(re.findall(r"%(?:\(\w+\))?.", text))

    assert [
        message.id
        for message in hindi
        if any(placeholders(text) != placeholders(forms(message.id)[-1]) for text in forms(message.string))
    ] == []


@pytest.mark.parametrize(
    ("english", "term"),
    [
        ("Road knowledge", "रोड लर्निंग"),
        ("Competency certificate", "सक्षमता प्रमाण पत्र"),
        ("Loco pilot (goods)", "लोको पायलट (माल)"),
        ("Assistant loco pilot", "सहायक लोको पायलट"),
        ("Train manager", "ट्रेन मैनेजर"),
        ("Caution orders", "सतर्कता आदेश"),
    ],
)
def test_the_railways_own_terms_are_used(english, term):
    with speaking("hi"):
        assert _(english) == term
    assert _(english) == english


def test_plurals_follow_the_number():
    with speaking("hi"):
        booked = [ngettext("%(num)s run is booked.", "%(num)s runs are booked.", count) for count in (1, 2)]
    assert booked == ["1 रन बुक हो गया।", "2 रन बुक हो गए।"]
