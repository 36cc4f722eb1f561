"""Small timetables on the PLAIN section, and a lobby's plan in few words."""

from crewtrack.rules.trains.timetable import Halt, Train
from crewtrack.rules.trains.travel import Limits
from crewtrack.services.desk.travelling import save_travel
from crewtrack.services.network.timetables import save_timetable
from crewtrack.services.trains.plans import confirm_plan, plan_lobby
from tests.support.lobby import ago

# Each is a number, its first station and time, and its last.
BY_DAY = ("1 PLA 08:00 PLC 10:00", "2 PLC 12:00 PLA 14:00")
BY_NIGHT = ("3 PLA 22:30 PLC 23:50", "4 PLC 01:00 PLA 03:00")


def run_daily(lobby, *trains, **limits):
    """Gives LAB these daily trains, with PLA as its station."""

    def minutes(time):
        return 60 * int(time[:2]) + int(time[3:])

    timetable = [
        Train(number, (Halt(start, None, minutes(leaves)), Halt(end, minutes(arrives))))
        for number, start, leaves, end, arrives in map(str.split, trains)
    ]
    save_timetable(lobby.ctx, timetable)
    save_travel(lobby.ctx, lobby.world.lobby(), "PLA", Limits(**limits))


def last_ran(lobby, section="PLAIN", **days_ago):
    lobby.given("register", *(f"{who},{section},{ago(days)}" for who, days in days_ago.items()))


def plan(lobby, **options):
    return plan_lobby(lobby.ctx, lobby.world.lobby(), **options)


def confirm(lobby, drawn, *crew_ids):
    """Books the plan for those people, or for all."""
    chosen = {
        member.id: runs for member, runs, _ in drawn.itineraries if member.crew_id in crew_ids or not crew_ids
    }
    return confirm_plan(lobby.ctx, lobby.world.lobby(), chosen)


def runs_of(drawn, who="LAB1001"):
    return [run for member, runs, _ in drawn.itineraries if member.crew_id == who for run in runs]


def days_of(drawn, who="LAB1001"):
    """The days of the person's runs, counted from today."""
    return sorted({(run.day - ago(0)).days for run in runs_of(drawn, who)})


def reasons(drawn, who="LAB1001"):
    return " ".join(why["reason"] for why in drawn.as_data()["unplanned"] if why["crew_id"] == who)
