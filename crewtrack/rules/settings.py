"""The readings of SR 3.78.3 that a railway may change."""

from typing import NamedTuple

from crewtrack.rules.dates import MINUTES_A_DAY, Minute


class Settings(NamedTuple):
    trip_is_both_ways: bool = True
    night_starts: int = 22 * 60  # minutes after midnight
    night_ends: int = 6 * 60
    least_night_minutes: int = 0  # 0: any overlap will do
    learning_run_months: int = 3
    assistants_declare: bool = False
    each_change_exempt_alone: bool = True

    def is_by_night(self, departs: Minute, arrives: Minute | None) -> bool:
        """R3. Touching the night's edge is not enough; a run with no arrival is by day."""
        if arrives is None:
            return False
        length = (self.night_ends - self.night_starts) % MINUTES_A_DAY
        latest_dusk = departs - (departs - self.night_starts) % MINUTES_A_DAY
        overlap = sum(
            max(0, min(arrives, dusk + length) - max(departs, dusk))
            for dusk in range(latest_dusk, arrives, MINUTES_A_DAY)
        )
        return overlap >= max(1, self.least_night_minutes)
