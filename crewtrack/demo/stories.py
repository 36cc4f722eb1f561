"""What has happened to the demo's running staff. Most have simply gone on working."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from crewtrack.demo.careers import Career
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Duty

Ago = Callable[[int], date]


class Story(NamedTuple):
    grade: Grade
    tell: Callable[[Career, Ago], None]


def steady(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(0))


def _off_first_section(days: int) -> Callable[[Career, Ago], None]:
    def tell(career: Career, ago: Ago) -> None:
        career.open_register()
        career.work(ago(days + 2))
        career.run(career.sections[0].path, Duty.WORKING)
        career.work(ago(0), career.sections[1:])

    return tell


def _away_for_years(career: Career, ago: Ago) -> None:
    career.open_register()


def _on_long_leave(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(110))


def _back_and_relearnt(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(420))
    career.wait(ago(290))
    career.learn_all(trips=1, steep_trips=3)
    career.work(ago(0))


def _relearning(steep_trips: int) -> Callable[[Career, Ago], None]:
    def tell(career: Career, ago: Ago) -> None:
        career.open_register()
        career.work(ago(130))
        career.work(ago(8), career.sections[1:])
        career.learn(career.sections[0], 1, steep_trips, declare=False)

    return tell


def _short_workings_only(career: Career, ago: Ago) -> None:
    """Keeps the near end of the first section alive and lets the rest of it go."""
    career.open_register()
    career.work(ago(115))
    for days in range(100, 0, -20):
        career.work(ago(days), career.sections[1:])
        career.run(career.first_stretches(career.sections[0], 3), Duty.WORKING)


def _worked_while_lapsed(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(118))
    career.work(ago(6), career.sections[1:])
    career.run(career.sections[0].path, Duty.WORKING)


def _promoted_last_year(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(380))
    career.promote(Grade.SALP)
    career.learn_all(trips=3, steep_trips=6)
    career.work(ago(0))


def _just_promoted(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(16))
    career.promote(Grade.SALP)
    career.learn(career.sections[0], 3, 6)
    career.learning_trip(career.sections[1].path)


def _newcomer(career: Career, ago: Ago) -> None:
    career.wait(ago(9))
    career.learn(career.sections[0], 2, 2, declare=False)


STORIES = {
    "expiring": Story(Grade.LPP, _off_first_section(83)),
    "expiring_soon": Story(Grade.TM, _off_first_section(86)),
    "expiring_next_month": Story(Grade.ALP, _off_first_section(66)),
    "lapsed": Story(Grade.LPG, _off_first_section(120)),
    "lapsed_long": Story(Grade.TM, _off_first_section(260)),
    "away_for_years": Story(Grade.LPM, _away_for_years),
    "on_long_leave": Story(Grade.ALP, _on_long_leave),
    "back_and_relearnt": Story(Grade.LPG, _back_and_relearnt),
    "relearning": Story(Grade.LPG, _relearning(steep_trips=1)),
    "declaration_due": Story(Grade.LPP, _relearning(steep_trips=3)),
    "short_workings": Story(Grade.LPS, _short_workings_only),
    "breach": Story(Grade.LPG, _worked_while_lapsed),
    "promoted_last_year": Story(Grade.LPG, _promoted_last_year),
    "just_promoted": Story(Grade.LPG, _just_promoted),
    "newcomer": Story(Grade.ALP, _newcomer),
    "extra_due": Story(Grade.LPG, steady),
}
