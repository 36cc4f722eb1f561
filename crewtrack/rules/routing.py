"""Finding stations and sections from the names that people type, and the one path that a run took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice, pairwise

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.network import Network, Path, Section

Stations = tuple[str, ...]

_MOST_CHOICES = 4  # offered when 'via' is asked for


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
    """The section with this name, or the one that had this name before."""
    wanted = " ".join(typed.upper().split())
    for name, section in network.sections.items():
        if name.upper() == wanted:
            return section
    if wanted in network.renamed:
        return network.sections[network.renamed[wanted]]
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
    network: Network,
    start: str,
    end: str,
    via: Sequence[str] = (),
    lobby: str | None = None,
    halts: Sequence[str] = (),
    *,
    offer_choices: bool = True,
) -> Path:
    """The one path from `start` to `end`. If there is none, or more than one, it is refused.

    The path lies along a section that has both ends. Failing that, it is the only way over the lobby's
    sections. With `via`, each part is found like this on its own, and the train may reverse between the
    parts. The path must pass the `halts` that the timetable gives for its train.

    Working out which `via` to suggest is slow. A caller that shows no refusal can turn `offer_choices` off.
    """
    stops = [
        find_station(network, start, "from"),
        *(find_station(network, station, "via") for station in via),
        find_station(network, end, "to"),
    ]
    _require_apart(stops[0], stops[-1])
    ways = _ways_by_halts(network, stops, lobby, halts) if halts else _ways_through(network, stops, lobby)
    if len(ways) > 1:
        offered = ways[:_MOST_CHOICES] if offer_choices else []
        choices = sorted(" ".join(_least_via(network, way, lobby, stops)) for way in offered)
        message = _(
            "More than one way leads from %(a)s to %(b)s. Give 'via': %(choices)s.",
            a=stops[0],
            b=stops[-1],
            choices=" / ".join(choices),
        )
        raise Invalid(message, "via")
    return network.path(ways[0])


def via_for(network: Network, path: Path, lobby: str | None) -> Stations:
    """The fewest `via` stations with which `find_path` gives this path again."""
    return _least_via(network, path.stations, lobby)


def _least_via(network: Network, way: Stations, lobby: str | None, given: Sequence[str] = ()) -> Stations:
    def settles(via: Sequence[str]) -> bool:
        with suppress(Invalid):
            return _ways_through(network, [way[0], *via, way[-1]], lobby) == [way]
        return False

    inside = way[1:-1] or way[-1:]
    for few in ((), *((station,) for station in inside)):
        if settles(few):
            return few
    kept = list(inside)
    for place in reversed(range(len(kept))):
        if kept[place] not in given and settles(kept[:place] + kept[place + 1 :]):
            del kept[place]
    return tuple(kept)


def _ways_through(network: Network, stops: Sequence[str], lobby: str | None) -> list[Stations]:
    """The ways that pass these stops in order. If there are many, only the first few are given."""
    ways: list[Stations] = [(stops[0],)]
    for here, there in pairwise(stops):
        if here != there:
            parts = sorted(_ways_between(network, here, there, lobby, has_via=len(stops) > 2))
            ways = [way + part[1:] for way in ways for part in parts][:_MOST_CHOICES]
    return ways


def _ways_by_halts(
    network: Network, stops: Sequence[str], lobby: str | None, halts: Sequence[str]
) -> list[Stations]:
    ways = _ways_through(network, stops, lobby)
    passing = [way for way in ways if set(halts) <= set(way)]
    if passing and len(ways) < _MOST_CHOICES:
        return passing
    if set(stops[1:-1]) <= set(halts):
        return _ways_through(network, [stops[0], *halts, stops[-1]], lobby)
    if passing:
        return ways  # only the first few were found, so none is known to be the only one
    message = _(
        "By the timetable this train halts at %(halts)s, and that way does not.", halts=", ".join(halts)
    )
    raise Invalid(message, "via")


def _require_apart(start: str, end: str) -> None:
    if start == end:
        raise Invalid(_("Both ends are %(code)s. Give two different stations.", code=start), "to")


def _between(section: Section, start: str, end: str) -> Stations:
    stations = section.path.stations
    first = stations.index(start)
    last = stations.index(end)
    return stations[first : last + 1] if first < last else stations[last : first + 1][::-1]


def _ways_between(network: Network, start: str, end: str, lobby: str | None, has_via: bool) -> set[Stations]:
    ways = {
        _between(section, start, end)
        for section in network.sections.values()
        if start in section.path.stations and end in section.path.stations
    }
    if has_via and network.are_neighbours(start, end) and ((start, end) in ways or not ways):
        return {(start, end)}  # a run spelt out station by station means the direct stretch
    if not ways:
        sections = network.sections_of(lobby) if lobby else network.sections.values()
        ways = set(_first_ways_over(tuple(sections), start, end))
    if not ways:
        message = _(
            "No way from %(a)s to %(b)s over the lobby's sections. Check the stations, or give 'via'.",
            a=start,
            b=end,
        )
        raise Invalid(message, "via" if has_via else "to")
    return ways


@lru_cache(maxsize=1 << 12)
def _first_ways_over(sections: tuple[Section, ...], start: str, end: str) -> tuple[Stations, ...]:
    """The first few ways over these sections. They are kept, since many trains join the same two stations."""
    return tuple(islice(_all_ways(_neighbours(sections), start, end), _MOST_CHOICES))


def _neighbours(sections: Iterable[Section]) -> Mapping[str, set[str]]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for section in sections:
        for here, there in pairwise(section.path.stations):
            neighbours[here].add(there)
            neighbours[there].add(here)
    return neighbours


def _all_ways(neighbours: Mapping[str, set[str]], start: str, end: str) -> Iterator[Stations]:
    """Every way from `start` to `end` that passes no station twice.

    Dead ends are dropped at once, so that each way is found quickly.
    """
    begun: list[Stations] = [(start,)]
    while begun:
        way = begun.pop()
        if way[-1] == end:
            yield way
            continue
        onward = neighbours[way[-1]].difference(way)
        # A way that can reach the end, and has only one station to go on to, can reach it from there too.
        if len(onward) > 1 or len(way) == 1:
            onward &= _leading_to(neighbours, end, set(way))
        begun += [(*way, there) for there in sorted(onward)]


def _leading_to(neighbours: Mapping[str, set[str]], end: str, closed: set[str]) -> set[str]:
    reached = {end}
    waiting = [end]
    while waiting:
        new = neighbours[waiting.pop()] - reached - closed
        reached |= new
        waiting += new
    return reached
