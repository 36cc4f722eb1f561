"""How a person would stand on a later day, with or without runs that have not been made yet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from crewtrack.rules.bookings import Booking, as_if_made
from crewtrack.rules.history import History
from crewtrack.rules.memory import Memory
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import as_on, replay


@dataclass(frozen=True)
class Forecast:
    memory: Memory  # as on today
    history: History  # for the grade, and for promotions and orders dated ahead; its runs are not read
    railway: Railway

    def on(self, day: date, made: Sequence[Booking] = ()) -> Memory:
        history = replace(self.history, runs=as_if_made(made, self.railway.settings))
        return as_on(replay(history, self.railway, day, self.memory).memory, day, self.railway)
