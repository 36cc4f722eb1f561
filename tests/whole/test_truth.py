"""A small seeded run of `make bench ONLY=truth`."""

import shutil

from benchmarks import truth
from benchmarks.truth import year


def test_a_muddled_month_gives_no_wrong_fit_and_no_unfit_without_a_question(original, tmp_path, monkeypatch):
    # A few people in a few weeks must meet what a whole lobby meets in a year.
    monkeypatch.setattr(year, "_SECTIONS_KNOWN_AT_FIRST", [6])
    monkeypatch.setattr(year, "_GOES_LEARNING", 0.9)
    monkeypatch.setattr(year, "_GOES_ON_LEARNING", 0.9)
    monkeypatch.setattr(year, "_BOOKED_TRAIN_IS_CHANGED", 0.5)
    monkeypatch.setattr(year, "_DATE_IS_MISTYPED", 0.05)
    shutil.copytree(original("sqlite", False), tmp_path / "home")
    score = truth.measure(tmp_path / "home", seed=1, staff=4, days=35)
    assert (score.wrong_fit, score.unfit_without_a_question) == ([], [])
    assert min(score.told["slips"], score.told["contradicting"], score.truly_fit, len(score.questions)) > 0
