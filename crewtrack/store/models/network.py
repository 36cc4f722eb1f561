"""Stations, stretches, sections and changes to the line."""

from datetime import date

from sqlalchemy import JSON, ForeignKey, UniqueConstraint, true
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.rules.terms import ChangeKind, Territory
from crewtrack.store.models.base import Base, Record, Versioned


class Station(Versioned, Base):
    __tablename__ = "stations"

    code: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(default="")


class StationAlias(Base):
    """Another code by which files may name a station."""

    __tablename__ = "station_aliases"

    alias: Mapped[str] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(ForeignKey("stations.code"))


class StretchRow(Base):
    """The line between two neighbouring stations, as it was before any recorded change.

    Its id is the number of its bit in people's memories.
    """

    __tablename__ = "stretches"
    __table_args__ = (UniqueConstraint("start_code", "end_code"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    start_code: Mapped[str] = mapped_column(ForeignKey("stations.code"))
    end_code: Mapped[str] = mapped_column(ForeignKey("stations.code"))
    territory: Mapped[Territory]
    extra_lines: Mapped[list[str]]


class Route(Base):
    """A path, stored once under a number. A record keeps its route even if the section is altered later."""

    __tablename__ = "routes"

    id: Mapped[int] = mapped_column(primary_key=True)
    stations: Mapped[str]  # codes in travelling order, split by spaces


class SectionRow(Versioned, Record):
    """A named route, and the lobbies that work it."""

    __tablename__ = "sections"

    name: Mapped[str] = mapped_column(unique=True)
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    km: Mapped[dict[str, float]] = mapped_column(JSON)  # by station code
    lobbies: Mapped[list[str]]
    former_names: Mapped[list[str]] = mapped_column(default=list, server_default="[]")
    # Someone has said which stations lie on it, and where it is ghat or automatic.
    surveyed: Mapped[bool] = mapped_column(default=True, server_default=true())


class ChangeRow(Record):
    """A change to the line, such as a new signal or an added line (R9)."""

    __tablename__ = "line_changes"

    day: Mapped[date]
    kind: Mapped[ChangeKind]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    line: Mapped[str | None]
    details: Mapped[str]
