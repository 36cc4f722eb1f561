"""Rows of a trips file that teach someone a road."""

from tests.support.lobby import ago


def first_learning(crew_id, last_day=15):
    """Three trips over PLAIN by night. The last run is `last_day` days ago."""
    ways = ["PLA,PLC", "PLC,PLA"] * 3
    days = [ago(last_day + before) for before in range(5, -1, -1)]
    return [f"{crew_id},{way},{on} 22:00,{on} 23:50,learning" for way, on in zip(ways, days, strict=True)]
