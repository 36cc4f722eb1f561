"""A section as people give it: a list of stations, each with the stretch that follows."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules._renamed_stations import other_codes
from crewtrack.rules.network import Network, Track
from crewtrack.rules.terms import Territory
from crewtrack.services import checks

FARTHEST_KM = 10_000


class Stop(NamedTuple):
    """A station of a section; `territory` and `extra_lines` describe the stretch to the next."""

    code: str
    name: str = ""
    km: float | None = None
    territory: Territory = Territory.PLAIN
    extra_lines: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()

    @property
    def track(self) -> Track:
        return Track(self.territory, self.extra_lines)


class StopRefused(Invalid):
    def __init__(self, position: int, message: str, field: str | None) -> None:
        super().__init__(message, field)
        self.position = position  # among the stops given


def checked_stops(network: Network, stops: Sequence[Stop]) -> list[Stop]:
    meanings = {**network.aliases, **{code: code for code in network.names}}
    checked: list[Stop] = []
    for position, stop in enumerate(stops):
        try:
            code = checks.code(stop.code, "station")
            code = meanings.setdefault(code, code)
            for other in other_codes({code}):  # a file may give both codes of a renamed station
                meanings.setdefault(other, code)
            if code in (earlier.code for earlier in checked):
                raise Invalid(_("%(code)s stands twice in this section.", code=code), "station")
            aliases = tuple(
                sorted({checks.text(alias, "aliases").upper() for alias in stop.aliases} - {code})
            )
            for alias in aliases:
                if meanings.setdefault(alias, code) != code:
                    message = _("%(alias)s already stands for %(code)s.", alias=alias, code=meanings[alias])
                    raise Invalid(message, "aliases")
            lines = tuple(sorted({checks.code(line, "extra_lines") for line in stop.extra_lines}))
            name = checks.text(stop.name, "name", required=False)
            if stop.km is not None and not abs(stop.km) <= FARTHEST_KM:  # so written to refuse NaN too
                raise Invalid(_("That cannot be a kilometre. Check the number."), "km")
        except Invalid as refusal:
            raise StopRefused(position, refusal.message, refusal.field) from None
        checked.append(Stop(code, name, stop.km, stop.territory, lines, aliases))
    if len(checked) < 2:
        raise StopRefused(0, _("A section needs at least two stations."), "station")
    return [*checked[:-1], checked[-1]._replace(territory=Territory.PLAIN, extra_lines=())]
