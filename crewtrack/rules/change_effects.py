"""What a change to the line did to one person: the portions whose verdict it altered."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from crewtrack.rules.network import Section
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.verdicts import Portion, Verdict


class Effect(NamedTuple):
    member: Member
    portion: Portion  # as it stands afterwards
    before: Verdict


def effects(before: Standing, after: Standing, sections: Mapping[str, Section]) -> Iterator[Effect]:
    """The portions whose state or debt differs after a change to the line.

    They are compared stretch by stretch, since a change may cut a portion in two without altering either
    half.
    """
    earlier = {
        stretch: portion.verdict for portion in before.portions for stretch in _stretches(portion, sections)
    }
    for portion in after.portions:
        now = portion.verdict
        verdicts = (earlier[stretch] for stretch in _stretches(portion, sections))
        if was := next((was for was in verdicts if (was.state, was.debt) != (now.state, now.debt)), None):
            yield Effect(after.member, portion, was)


def _stretches(portion: Portion, sections: Mapping[str, Section]) -> list[tuple[str, int]]:
    stations = sections[portion.section].path.stations
    return [(portion.section, n) for n in range(stations.index(portion.start), stations.index(portion.end))]
