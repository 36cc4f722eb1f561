"""A section laid out station by station, for drawing."""

from collections.abc import Iterator
from typing import NamedTuple

from crewtrack.rules.network import Section, Track
from crewtrack.rules.railway import Railway
from crewtrack.rules.standing import Standing
from crewtrack.rules.verdicts import Portion


class Step(NamedTuple):
    """A station, and the track from it to the next."""

    station: str
    track: Track


class Strip(NamedTuple):
    section: Section
    parts: list[tuple[Portion, list[Step]]]


def strips(standing: Standing, railway: Railway) -> Iterator[Strip]:
    for name in dict.fromkeys(portion.section for portion in standing.portions):
        section = railway.network.sections[name]
        stations = section.path.stations
        steps = [
            Step(station, railway.track_of(stretch, standing.on))
            for station, stretch in zip(stations, section.path.steps, strict=False)
        ]
        parts = [
            (portion, steps[stations.index(portion.start) : stations.index(portion.end)])
            for portion in standing.portions
            if portion.section == name
        ]
        yield Strip(section, parts)
