"""Learning runs still owed, and how a run pays them."""

from typing import NamedTuple, Self

from crewtrack.rules.settings import Settings


class Runs(NamedTuple):
    """A number of runs. `either` is used only where a railway counts each run as a trip."""

    up: int = 0
    down: int = 0
    either: int = 0

    @classmethod
    def for_trips(cls, trips: int, settings: Settings) -> Self:
        if settings.trip_is_both_ways:
            return cls(trips, trips)
        return cls(1, 1, trips - 2) if trips >= 2 else cls(either=trips)

    @property
    def total(self) -> int:
        return self.up + self.down + self.either

    def asks_for(self, up: bool) -> bool:
        return bool(self.either or (self.up if up else self.down))

    def after(self, up: bool) -> "Runs":
        """What is left once a run is made in that direction."""
        if up and self.up:
            return Runs(self.up - 1, self.down, self.either)
        if not up and self.down:
            return Runs(self.up, self.down - 1, self.either)
        return Runs(self.up, self.down, max(0, self.either - 1))

    def plus(self, other: "Runs") -> "Runs":
        return Runs(self.up + other.up, self.down + other.down, self.either + other.either)

    def at_least(self, other: "Runs") -> "Runs":
        up = max(self.up, other.up)
        down = max(self.down, other.down)
        return Runs(up, down, max(self.either, other.total - up - down))

    def turned(self) -> "Runs":
        return Runs(self.down, self.up, self.either)


class Debt(NamedTuple):
    runs: Runs = Runs()
    nights: Runs = Runs()  # how many of those runs must be by night
    lines: tuple[str, ...] = ()  # each needs a run on it, either way

    @property
    def is_paid(self) -> bool:
        return not self.runs.total and not self.lines

    # Runs that may go either way are shown shared out, UP first, so that the columns add up.
    @property
    def up(self) -> int:
        return self.runs.up + (self.runs.either + 1) // 2

    @property
    def down(self) -> int:
        return self.runs.total - self.up

    @property
    def night_up(self) -> int:
        return min(self.up, self.nights.up + self.nights.either)

    @property
    def night_down(self) -> int:
        return self.nights.total - self.night_up

    def turned(self) -> "Debt":
        return Debt(self.runs.turned(), self.nights.turned(), self.lines)
