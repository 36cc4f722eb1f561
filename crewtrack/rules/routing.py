"""From the names that people type to stations, sections and the one path that a run took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice, pairwise

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.network import Network, Path, Section

Stations = tuple[str, ...]

_MOST_WAYS = 32  # with more than this between two stops, 'via' is asked for without looking further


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
    raise Invalid(
        _("No station '%(code)s'.", code=typed) + did_you_mean(wanted, [*network.names, *network.aliases]),
        field,
    )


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
    if via and len(set(stops)) == 2 and network.are_neighbours(stops[0], stops[-1]):
        return network.path((stops[0], stops[-1]))  # a chord has no station of its own to name
    ways: list[Stations] = [(stops[0],)]
    for here, there in pairwise(stops):
        if here != there:
            legs = _legs(network, here, there, lobby, set(stops) - {here, there})
            ways = [way + leg[1:] for way in ways for leg in legs if set(way).isdisjoint(leg[1:])]
        if len(ways) > _MOST_WAYS:
            break
    if not ways:
        raise Invalid(_("That way doubles back on itself. Enter each direction as its own run."), "via")
    if len(ways) > 1:
        raise _ambiguous(stops[0], stops[-1], ways)
    return network.path(ways[0])


def via_for(network: Network, path: Path, lobby: str | None) -> Stations:
    """The least `via` with which `find_path` gives this path again."""
    inside = path.stations[1:-1] or (path.end,)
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


def _legs(network: Network, start: str, end: str, lobby: str | None, other_stops: set[str]) -> set[Stations]:
    """The ways between two stops that pass none of the others."""
    along = (
        _between(section, start, end)
        for section in network.sections.values()
        if start in section.path.stations and end in section.path.stations
    )
    ways = {way for way in along if other_stops.isdisjoint(way)}
    if other_stops and (start, end) in ways:
        return {(start, end)}  # a run spelt out station by station means the direct stretch
    if not ways:
        sections = network.sections_of(lobby) if lobby else network.sections.values()
        ways = set(islice(_all_ways(_neighbours(sections), start, end, other_stops), _MOST_WAYS + 1))
    if len(ways) > _MOST_WAYS:
        raise _ambiguous(start, end, ways)
    if not ways:
        message = _(
            "No way from %(a)s to %(b)s over the lobby's sections. Check the stations, or give 'via'.",
            a=start,
            b=end,
        )
        raise Invalid(message, "via" if other_stops else "to")
    return ways


def _ambiguous(start: str, end: str, ways: Iterable[Stations]) -> Invalid:
    at_the_fork = next(set(stations) for stations in zip(*ways, strict=False) if len(set(stations)) > 1)
    message = _(
        "More than one way leads from %(a)s to %(b)s. Give 'via': %(choices)s.",
        a=start,
        b=end,
        choices=" / ".join(sorted(at_the_fork)),
    )
    return Invalid(message, "via")


def _neighbours(sections: Iterable[Section]) -> Mapping[str, set[str]]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for section in sections:
        for here, there in pairwise(section.path.stations):
            neighbours[here].add(there)
            neighbours[there].add(here)
    return neighbours


def _all_ways(
    neighbours: Mapping[str, set[str]], start: str, end: str, avoid: set[str]
) -> Iterator[Stations]:
    """Every way that passes no station twice. Dead ends are dropped at once, so each comes quickly."""
    begun: list[Stations] = [(start,)]
    while begun:
        way = begun.pop()
        if way[-1] == end:
            yield way
            continue
        onward = _leading_to(neighbours, end, avoid | set(way))
        begun += [(*way, there) for there in sorted(neighbours[way[-1]] & onward)]


def _leading_to(neighbours: Mapping[str, set[str]], end: str, closed: set[str]) -> set[str]:
    reached, waiting = {end}, [end]
    while waiting:
        new = neighbours[waiting.pop()] - reached - closed
        reached |= new
        waiting += new
    return reached
