import pytest

from crewtrack.rules.name_search import has_words

PAIRS = [
    ("Rajendra", "राजेन्द्र"),
    ("Rajendra", "राजेंद्र"),
    ("Singh", "सिंह"),
    ("Laxmi", "लक्ष्मी"),
    ("Chaudhary", "चौधरी"),
    ("Pandey", "पांडेय"),
    ("Farooq", "फ़ारूक़"),
    ("Dwivedi", "द्विवेदी"),
    ("Gyan", "ज्ञान"),
    ("Asha", "आशा"),
]


@pytest.mark.parametrize(("latin", "devanagari"), PAIRS)
def test_a_name_is_found_from_either_script(latin, devanagari):
    assert has_words(f"LAB1 {devanagari} LPG", [latin.casefold()])
    assert has_words(f"LAB1 {latin} LPG", [devanagari])


@pytest.mark.parametrize(("text", "word"), [("रमेश", "ram"), ("सुरेश", "rajendra"), ("Rajendra", "rajinder")])
def test_another_name_is_not_found(text, word):
    assert not has_words(text, [word])
