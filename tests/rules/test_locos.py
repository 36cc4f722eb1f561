"""R19: a duty that names a loco type needs someone who is passed for it."""

from datetime import date
from itertools import permutations

import pytest

from crewtrack.errors import Invalid
from crewtrack.rules.grades import Grade
from crewtrack.rules.locos import LocoPass, asked_loco, loco_bars, loco_type, overruled_passes

FOR_2025 = LocoPass("WAG-9", date(2025, 1, 1), date(2025, 12, 31))


def is_barred(passes, on, loco="WAG-9", grade=Grade.LPG):
    return bool(loco_bars(passes, grade, loco, date.fromisoformat(on)))


@pytest.mark.parametrize("typed", ["WAG-9", "wag9", " Wag 9 ", "W-A-G - 9", "WAG–9", "WAG\u00a09"])
def test_case_spaces_and_hyphens_make_no_difference(typed):
    assert loco_type(typed) == "WAG-9"


def test_a_longer_name_is_another_type():
    assert loco_type("wag 9 h") == "WAG-9H"
    assert is_barred([FOR_2025], "2025-06-01", "WAG-9H")


@pytest.mark.parametrize("typed", ["WAG-9, WAP-7", "WAG9/WAP7", "WAG-9 WAP-7", "--", "W" * 31, "WAG\x009"])
def test_what_is_not_one_type_is_refused(typed):
    with pytest.raises(Invalid, match="such as WAG-9"):
        loco_type(typed)


@pytest.mark.parametrize(
    ("on", "barred"),
    [("2024-12-31", True), ("2025-01-01", False), ("2025-12-31", False), ("2026-01-01", True)],
)
def test_a_pass_runs_from_its_first_day_to_its_last(on, barred):
    assert is_barred([FOR_2025], on) is barred


def test_a_duty_that_names_no_type_asks_for_none():
    assert not is_barred([], "2025-06-01", asked_loco(" "))


def test_only_pilots_motormen_and_assistants_need_a_pass():
    barred = {grade for grade in Grade if is_barred([], "2025-06-01", grade=grade)}
    assert barred == {"LPG", "LPP", "LPM", "LPS", "MMAN", "ALP", "SALP"}


def test_a_renewal_does_not_cover_the_gap_before_it():
    passes = [FOR_2025, LocoPass("WAG-9", date(2026, 3, 1))]
    assert [is_barred(passes, on) for on in ("2025-06-01", "2026-02-28", "2040-01-01")] == [
        False,
        True,
        False,
    ]


def test_a_later_pass_with_a_last_day_ends_an_earlier_one_without():
    assert is_barred([LocoPass("WAG-9", date(2020, 1, 1)), FOR_2025], "2026-01-01")


def test_of_two_records_of_one_pass_the_earlier_last_day_counts_in_either_order():
    endless = FOR_2025._replace(last_day=None)
    for passes in permutations([FOR_2025, endless]):
        assert is_barred(passes, "2026-01-01")
        assert overruled_passes(passes) == [(endless, FOR_2025)]
