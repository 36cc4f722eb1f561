"""The network, its changes and the rule book and settings, read into the form that the rules take."""

import secrets
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.rules._renamed_stations import other_codes
from crewtrack.rules.network import Network, Path, Section, Stretch, Track
from crewtrack.rules.railway import LineChange, Railway
from crewtrack.rules.settings import Settings
from crewtrack.store import settings
from crewtrack.store.models.network import ChangeRow, Route, SectionRow, Station, StationAlias, StretchRow
from crewtrack.store.rule_books import load_rule_book

RULE_SETTINGS = "road_learning"
_STAMP = "railway_stamp"


def stamp(db: Session) -> str:
    """Differs after any change to what `load_railway` reads, so a copy can be kept under it."""
    return str(settings.get(db, _STAMP, ""))


def restamp(db: Session) -> None:
    settings.put(db, _STAMP, secrets.token_hex(12))


def load_railway(db: Session) -> Railway:
    stretches = [
        Stretch(row.id, row.start_code, row.end_code, Track(row.territory, tuple(row.extra_lines)))
        for row in db.scalars(select(StretchRow))
    ]
    names = {code: name or code for code, name in db.execute(select(Station.code, Station.name))}
    aliases = {row.alias: row.code for row in db.scalars(select(StationAlias))}
    network = Network(stretches, names=names, aliases=other_codes(names) | aliases)
    sections = db.execute(select(SectionRow, Route.stations).join(Route).where(SectionRow.in_force()))
    for row, stations in sorted(sections, key=lambda found: found[0].name):
        path = network.path(stations.split())
        km = tuple(row.km.get(code) for code in path.stations)
        network.sections[row.name] = Section(row.name, path, frozenset(row.lobbies), km)
        network.renamed |= {former.upper(): row.name for former in row.former_names}
    changes = [
        LineChange(row.day, row.kind, network.path(stations.split()), row.line, row.details, row.id)
        for row, stations in db.execute(
            select(ChangeRow, Route.stations)
            .join(Route)
            .where(ChangeRow.in_force())
            .order_by(ChangeRow.day, ChangeRow.id)
        )
    ]
    return Railway(network, changes, Settings(**settings.get(db, RULE_SETTINGS, {}), book=load_rule_book(db)))


class Routes:
    """Between paths and the numbers that records store for them. Good for one transaction."""

    def __init__(self, db: Session, network: Network) -> None:
        self._db = db
        self._network = network
        self._paths: dict[int, Path] = {}
        self._numbers: dict[str, int] = {}

    def paths(self, numbers: Iterable[int]) -> dict[int, Path]:
        """Holds at least those asked for, fetched in one query."""
        if missing := set(numbers) - self._paths.keys():
            for number, stations in self._db.execute(
                select(Route.id, Route.stations).where(Route.id.in_(missing))
            ):
                self._paths[number] = self._network.path(stations.split())
        return self._paths

    def path(self, number: int) -> Path:
        return self.paths([number])[number]

    def number(self, path: Path) -> int:
        """Stores the route if it is new."""
        return self.numbers([path])[path]

    def numbers(self, paths: Iterable[Path]) -> dict[Path, int]:
        """As `number`, with one query for all."""
        texts = {path: " ".join(path.stations) for path in dict.fromkeys(paths)}
        if missing := set(texts.values()) - self._numbers.keys():
            stored = select(Route.stations, Route.id).where(Route.stations.in_(missing)).order_by(Route.id)
            self._numbers.update(self._db.execute(stored).all())
        for path, stations in texts.items():
            if stations not in self._numbers:
                self._network.path(path.stations)  # refuses a path traced before its section was altered
                route = Route(stations=stations)
                self._db.add(route)
                self._db.flush()
                self._numbers[stations] = route.id
        return {path: self._numbers[stations] for path, stations in texts.items()}
