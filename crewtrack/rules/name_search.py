"""Searching names that may be written in Latin letters or in Devanagari."""

import re
from collections.abc import Iterable
from functools import lru_cache

from anyascii import anyascii

# Spellings that stand for one sound, in the order in which they are levelled.
_ALIKE = (
    ("ngh", "n"),
    ("^gy", "jn"),
    ("x", "ks"),
    ("ph", "f"),
    ("w", "v"),
    ("z", "j"),
    ("q", "k"),
    ("(?<=.)m", "n"),
    ("^[aeiou]+", "A"),
    ("(?<=.)[aeiouhy]", ""),
    (r"(.)\1+", r"\1"),
)


def has_words(text: str, words: Iterable[str]) -> bool:
    """Whether every word is in the text, either as typed or written in the other script."""
    folded = text.casefold()
    return all(word in folded or _sounds_like_one(word, folded) for word in words)


def _sounds_like_one(word: str, text: str) -> bool:
    if word.isascii() and text.isascii():
        return False
    wanted = _consonants(word)
    others = (_consonants(other) for other in text.split() if other.isascii() != word.isascii())
    # Two consonants begin too many names to stand for a part of one.
    return bool(wanted) and any(
        consonants == wanted or (len(wanted) > 2 and consonants.startswith(wanted)) for consonants in others
    )


@lru_cache(maxsize=20_000)
def _consonants(word: str) -> str:
    """The word's consonants, with different spellings of one sound made the same.

    Vowels are dropped, because Devanagari leaves the commonest unwritten and people spell the others freely.
    """
    sounds = re.sub("[^a-z0-9]", "", anyascii(word).lower())
    for spelling, sound in _ALIKE:
        sounds = re.sub(spelling, sound, sounds)
    return sounds
