"""From the names that people type to stations, sections and the one path that a run took."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import pairwise

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.network import Network, Path, Section

Stations = tuple[str, ...]


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """A sentence to append to a refusal; empty when nothing is close."""
    close = get_close_matches(typed, sorted(known), n=1)
    return " " + _("Did you mean %(name)s?", name=close[0]) if close else ""


def find_station(network: Network, typed: str, field: str | None = None) -> str:
    """The code of the station with this code, alias or name."""
    wanted = " ".join(typed.upper().split())
    code = wanted if wanted in network.names else network.aliases.get(wanted)
    if code:
        return code
    named = [code for code, name in network.names.items() if name.upper() == wanted]
    if len(named) == 1:
        return named[0]
    raise Invalid(_("No station '%(code)s'.", code=typed) + did_you_mean(wanted, network.names), field)


def find_section(network: Network, typed: str, field: str = "section") -> Section:
    wanted = " ".join(typed.upper().split())
    for name, section in network.sections.items():
        if name.upper() == wanted:
            return section
    raise Invalid(_("No section '%(name)s'.", name=typed) + did_you_mean(wanted, network.sections), field)


def part_of(network: Network, section: Section, start: str | None, end: str | None) -> Path:
    """The section between two of its stations; the whole of it when neither is named."""
    if not start and not end:
        return section.path
    ends = []
    for typed, field in ((start, "from"), (end, "to")):
        if not typed:
            raise Invalid(_("Give both ends, or neither for the whole section."), field)
        ends.append(find_station(network, typed, field))
        if ends[-1] not in section.path.stations:
            raise Invalid(_("%(code)s is not on %(section)s.", code=ends[-1], section=section.name), field)
    _require_apart(*ends)
    return network.path(_between(section, *ends))


def find_path(
    network: Network, start: str, end: str, via: Sequence[str] = (), lobby: str | None = None
) -> Path:
    """Through `via`; else along a section that holds both ends; else the only way over the lobby's."""
    stops = [
        find_station(network, start, "from"),
        *(find_station(network, station, "via") for station in via),
        find_station(network, end, "to"),
    ]
    _require_apart(stops[0], stops[-1])
    stations = stops[:1]
    for here, there in pairwise(stops):
        if here != there:
            stations += _leg(network, here, there, lobby, set(stops) - {here, there})[1:]
    if len(set(stations)) < len(stations):
        raise Invalid(_("That way doubles back on itself. Enter each direction as its own run."), "via")
    return network.path(stations)


def via_for(network: Network, path: Path, lobby: str | None) -> Stations:
    """The least `via` with which `find_path` gives this path again."""
    inside = path.stations[1:-1]
    for via in ((), *((station,) for station in inside)):
        with suppress(Invalid):
            if find_path(network, path.start, path.end, via, lobby).stations == path.stations:
                return via
    return inside


def _require_apart(start: str, end: str) -> None:
    if start == end:
        raise Invalid(_("Both ends are %(code)s. Give two different stations.", code=start), "to")


def _between(section: Section, start: str, end: str) -> Stations:
    stations = section.path.stations
    first, last = stations.index(start), stations.index(end)
    return stations[first : last + 1] if first < last else stations[last : first + 1][::-1]


def _leg(network: Network, start: str, end: str, lobby: str | None, other_stops: set[str]) -> Stations:
    ways = {
        _between(section, start, end)
        for section in network.sections.values()
        if start in section.path.stations and end in section.path.stations
    }
    ways = {way for way in ways if other_stops.isdisjoint(way)}
    if len(ways) > 1 and other_stops and (start, end) in ways:
        return (start, end)  # a run spelt out station by station means the direct stretch
    if not ways:
        sections = network.sections_of(lobby) if lobby else network.sections.values()
        ways = _two_ways(sections, start, end, other_stops)
    if len(ways) == 1:
        return ways.pop()
    if not ways:
        message = _(
            "No way from %(a)s to %(b)s over the lobby's sections. Check the stations, or give 'via'.",
            a=start,
            b=end,
        )
        raise Invalid(message, "via" if other_stops else "to")
    choices = sorted({next(a for a, b in zip(x, y, strict=False) if a != b) for x, y in _both_orders(ways)})
    message = _(
        "More than one way leads from %(a)s to %(b)s. Give 'via': %(choices)s.",
        a=start,
        b=end,
        choices=" / ".join(choices),
    )
    raise Invalid(message, "via")


def _both_orders(ways: set[Stations]) -> list[tuple[Stations, Stations]]:
    return [(one, other) for one in ways for other in ways if one != other]


def _two_ways(sections: Iterable[Section], start: str, end: str, avoid: set[str]) -> set[Stations]:
    """The shortest way and, if there is any other, one of those: it must skip a stretch of the first."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for section in sections:
        for here, there in pairwise(section.path.stations):
            if avoid.isdisjoint((here, there)):
                neighbours[here].add(there)
                neighbours[there].add(here)
    first = _shortest(neighbours, start, end, None)
    if first is None:
        return set()
    for stretch in pairwise(first):
        if second := _shortest(neighbours, start, end, stretch):
            return {first, second}
    return {first}


def _shortest(
    neighbours: Mapping[str, set[str]], start: str, end: str, closed: tuple[str, str] | None
) -> Stations | None:
    reached: dict[str, Stations] = {start: (start,)}
    queue = deque([start])
    while queue and end not in reached:
        here = queue.popleft()
        for there in sorted(neighbours.get(here, ())):
            if there not in reached and (here, there) != closed:
                reached[there] = (*reached[here], there)
                queue.append(there)
    return reached.get(end)
