"""Fills a database as a made-up lobby would, and prints it as SQL: this made `0009.sql`.

It runs against a checkout of release 8089126, not this one:
`PYTHONPATH=CHECKOUT python -P tests/releases/fill_0009.py > tests/releases/0009.sql`
"""

import sqlite3
import sys
from datetime import date, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine

from crewtrack.clock import IST
from crewtrack.importing.importer import Order, import_file
from crewtrack.rules.bookings import Booking
from crewtrack.rules.grades import Grade
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.desk import bookings
from crewtrack.services.entering import withdraw
from crewtrack.services.files.undoing import undo_import
from crewtrack.services.installation import Installation
from crewtrack.services.network.section_records import correct_section
from crewtrack.services.network.sections import row_named, stops_of
from crewtrack.services.road.promotions import promote
from crewtrack.services.staff.people import correct_person, find_person
from crewtrack.services.staff.transfers import retire, transfer
from crewtrack.services.upkeep.upgrading import upgrade
from crewtrack.store.models.road import RunRow

TRIPS = "crew_id,from,to,departure,arrival,duty"


def fill(ctx, file, clock):
    def take(*lines, **switches):
        file.write_text("\n".join(lines))
        return import_file(ctx, file, Order("file.csv", **switches)).number

    def person(number):
        return find_person(ctx, f"LAB{number}")

    take(
        "section,station,lobbies",
        "OLD,PLA,LAB",
        "OLD,PLB,",
        "OLD,PLC,",
        "HILL,HLA,LAB",
        "HILL,HLB,",
        "FAR,FRA,FAR",
        "FAR,FRB,",
    )
    grades = {1: "ALP", 2: "LPG", 3: "LPG", 4: "TM", 5: "ALP", 6: "LPG", 7: "ALP", 8: "ALP"}
    take(
        "crew_id,name,grade,lobby,sections",
        *(f"LAB{n},Made-up {n},{grade},LAB,OLD" for n, grade in grades.items()),
    )
    clock.move_to(datetime(2026, 5, 20, 12, tzinfo=IST))
    # 1: one journey stored twice. 2: a breach, then a new roster and a transfer.
    take(TRIPS, "LAB1,PLA,PLC,10.05.2026,,learning", "LAB2,PLA,PLC,10.05.2026,,working")
    take(
        TRIPS,
        "LAB1,PLA,PLB,10.05.2026 08:00,10.05.2026 09:00,learning",
        "LAB1,PLB,PLC,10.05.2026 09:05,10.05.2026 10:00,learning",
    )
    correct_person(ctx, person(2), "Made-up 2", Grade.LPG, ["HILL"])
    # 3: a withdrawn run, and a roster that a file changed until it was undone.
    take(TRIPS, "LAB3,PLA,PLC,11.05.2026,,working")
    withdraw(ctx, ctx.db.query(RunRow).filter_by(person_id=3).one(), "Another pilot made it")
    wrong = take("crew_id,name,grade,lobby,sections", "LAB3,Made-up 3,LPG,LAB,HILL", update=True)
    # 4: a promotion from a file, which left the grade behind. 5: one from the form, which moved it.
    take("crew_id,date,from_grade,to_grade", "LAB4,01.05.2026,TM,SM")
    promote(ctx, person(5), date(2026, 5, 1), Grade.ALP, Grade.LPG)
    # 6: a run after retirement. 7: a run that a fuller record replaced, in import 10.
    retire(ctx, person(6), date(2026, 4, 30))
    take("crew_id,section,last_trip", "LAB6,OLD,01.04.2026")
    take(TRIPS, "LAB6,PLA,PLC,12.05.2026,,working", "LAB7,PLA,PLC,12.05.2026,,learning")
    take(TRIPS, "LAB7,PLA,PLC,12.05.2026 04:00,12.05.2026 07:00,learning")
    # 8: two bookings of one day, each marked as made.
    path = ctx.railway.network.path
    ways = {8: ("PLA", "PLB", "PLC"), 11: ("PLA", "PLB")}
    runs = [Booking(date(2026, 5, 20), "OLD", path(way), leaves_at=time(hour)) for hour, way in ways.items()]
    for number in bookings.book(ctx, [bookings.Wanted(person(8), run) for run in runs]):
        bookings.record_made(ctx, person(8), number)
    clock.move_to(datetime(2026, 6, 10, 12, tzinfo=IST))
    undo_import(ctx, wrong, "The wrong file")
    transfer(ctx, person(2), "FAR", "FAR2", date(2026, 6, 1))
    stops = stops_of(ctx, ctx.railway.network.sections["OLD"])
    correct_section(ctx, row_named(ctx, "OLD"), "PLAIN", stops, ["LAB"], "Renamed")


if __name__ == "__main__":
    with (
        TemporaryDirectory() as home,
        time_machine.travel(datetime(2026, 1, 5, 12, tzinfo=IST), tick=False) as clock,
    ):
        installation = Installation(Path(home))
        upgrade(installation)
        with Context(installation, OPERATOR) as context:
            fill(context, Path(home, "file.csv"), clock)
        for line in sqlite3.connect(Path(home, "crewtrack.sqlite3")).iterdump():
            sys.stdout.write(f"{line}\n")
