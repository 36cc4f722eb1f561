"""The path of a run whose train is in the timetable."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.atlas import MappedStation
from crewtrack.rules.network import Network, Path
from crewtrack.rules.routing import find_path

# Going by a halt that is off the line lengthens a stretch by more than this, and by more than its own length.
_OFF_THE_LINE_KM = 30


def train_path(
    network: Network,
    ends: tuple[str, str],
    via: Sequence[str],
    lobby: str | None,
    halts: Sequence[str],
    places: Mapping[str, MappedStation],
    *,
    offer_choices: bool = True,
) -> Path:
    """The path of a train between two stations. It passes each halt that is a known station.

    It is refused if two unknown halts lie far off it, which shows that the train took another line.
    """
    known = [code for code in halts if code in network.names]
    path = find_path(network, *ends, via, lobby, known, offer_choices=offer_choices)
    unknown = [places[code] for code in halts if code not in network.names and code in places]
    if len(unknown) > 1 and not via and path.start in places and path.end in places:
        line = list(pairwise(places[code] for code in path.stations if code in places))
        far = [halt.code for halt in unknown if all(_is_off(halt, *stretch) for stretch in line)]
        if len(far) > 1:
            message = _(
                "By the timetable this train halts at %(halts)s, and that way does not.", halts=", ".join(far)
            )
            raise Invalid(message + " " + _("If it was diverted, give 'via'."), "via")
    return path


def _is_off(halt: MappedStation, start: MappedStation, end: MappedStation) -> bool:
    straight = start.km_to(end)
    return start.km_to(halt) + halt.km_to(end) - straight > max(_OFF_THE_LINE_KM, straight)
