"""The demo's staff, with two years of their records."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from crewtrack.demo import geography
from crewtrack.demo.careers import Career
from crewtrack.demo.division import Division
from crewtrack.demo.names import made_up_names
from crewtrack.demo.stories import STORIES, Ago, Story, steady
from crewtrack.rules.grades import Grade
from crewtrack.rules.routing import find_path
from crewtrack.services.context import Context
from crewtrack.services.road import records
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.transactions import change
from crewtrack.store.models.staff import Person

HISTORY_DAYS = 731
_STEADY_STAFF = {"AMG": 50, "NLP": 42}
_BRANCH_STAFF = 6
_RUNNING_GRADES = ("LPG", "ALP", "TM", "LPP", "SALP", "LPG", "ALP", "TM", "LPM")
_STATION_GRADES = ("SS", "SM", "SM", "ASM", "ASM", "MTS", "MTS")


@change
def add_staff(ctx: Context, division: Division) -> None:
    names = made_up_names(division.rng)
    careers: dict[Person, Career] = {}
    for lobby in geography.LOBBIES:
        parts = list(_parts(lobby))
        division.rng.shuffle(parts)
        main_lines = [
            section for section in ctx.railway.network.sections_of(lobby) if section.name != geography.BRANCH
        ]
        main_lines.sort(key=lambda section: -len(section.lobbies))  # the ghat section first
        for number, (name, story) in enumerate(parts, 1001):
            sections = (
                [*main_lines, ctx.railway.network.sections[geography.BRANCH]]
                if name == "branch"
                else main_lines
            )
            person = _hire(
                division, name, f"{lobby}{number}", next(names), story.grade, [s.name for s in sections]
            )
            careers[person] = Career(division.rng, ctx.railway, sections, division.ago(HISTORY_DAYS))
            story.tell(careers[person], division.ago)
            enter_records(ctx, person, careers[person])
    for unit in geography.STATION_UNITS:
        for number, grade in enumerate(_STATION_GRADES, 2001):
            _hire(division, "station", f"{unit}{number}", next(names), Grade(grade), ())
    add_runs(ctx, ((person, career.runs) for person, career in careers.items()))
    ghat = find_path(ctx.railway.network, "DVK", "BSG")
    for crew_id in division.cast["extra_due"]:
        records.add_extra_order(ctx, find_person(ctx, crew_id), ghat, division.today, 2, "Sr.DEE (OP)")


def _parts(lobby: str) -> Iterator[tuple[str, Story]]:
    yield from STORIES.items()
    for grade in islice(cycle(_RUNNING_GRADES), _STEADY_STAFF[lobby]):
        yield "steady", Story(Grade(grade), steady)
    if geography.BRANCH.startswith(lobby):
        for number, grade in enumerate(_RUNNING_GRADES[:_BRANCH_STAFF]):
            yield "branch", Story(Grade(grade), _learnt_the_new_route if number else _yet_to_learn_it)


def _yet_to_learn_it(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(geography.REALIGNED_DAYS_AGO))
    career.work(ago(0), career.sections[:-1])


def _learnt_the_new_route(career: Career, ago: Ago) -> None:
    career.open_register()
    career.work(ago(geography.REALIGNED_DAYS_AGO))
    career.learn(career.sections[-1], 3, 3)
    career.work(ago(0))


def _hire(
    division: Division, story: str, crew_id: str, name: str, grade: Grade, sections: Sequence[str]
) -> Person:
    add_person(division.ctx, crew_id, name, grade, crew_id[:3], sections)
    division.cast[story].append(crew_id)
    return find_person(division.ctx, crew_id)


def enter_records(ctx: Context, person: Person, career: Career) -> None:
    """Enters all of a made-up career but its runs."""
    for section, day in career.openings:
        records.add_opening_entry(ctx, person, section, day)
    for section, day in career.declarations:
        records.add_declaration(ctx, person, section, section.path, day)
    for promotion in career.promotions:
        records.add_promotion(ctx, person, promotion.day, promotion.from_grade, promotion.to_grade)
