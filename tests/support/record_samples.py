"""One record of every declared kind, for `Lobby`. A kind without a sample here fails its tests."""

from collections.abc import Callable
from typing import NamedTuple

from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty
from crewtrack.services.courses import places
from crewtrack.services.courses.results import Marked, enter_results
from crewtrack.services.desk import bookings
from crewtrack.services.doubts.reported_runs import report_run
from crewtrack.services.registers.breach_notes import annotate
from crewtrack.services.registers.due_lists import freeze_due_list
from crewtrack.services.registers.register import give_notice
from crewtrack.services.road.proposals import propose_extra_trips
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.transfers import transfer
from tests.support.lobby import ago, section
from tests.support.world import TODAY, minute


class Sample(NamedTuple):
    """How to get one record of a kind."""

    file: str = ""
    lines: tuple[str, ...] = ()
    """The file's headings, then its rows."""
    first: Callable = lambda lobby: None
    """Enters whatever the file needs. For a kind that comes in no file, it enters the record itself."""
    whose: str = "LAB1001"
    direct_edit: str = ""
    """SQL that `verify` must notice, for a kind that it does not compare column by column."""
    is_exported: bool = True
    """False for a kind that counts for nothing, and so is left out of an export."""
    is_held_back: bool = True
    """False for a kind whose withdrawal raises no question under To check."""

    def offer(self, lobby, **options):
        return lobby.offer(self.file, *self.lines[1:], headings=self.lines[0], **options)

    def give(self, lobby):
        return lobby.given(self.file, *self.lines[1:], headings=self.lines[0])


def _transfer(lobby):
    transfer(lobby.ctx, lobby.world.person("LAB1001"), "FAR", "FAR1001", ago(9), [], "Posted there")


def _paper_certificate(lobby):
    lobby.world.hire("LAB2001", "SM")
    lobby.given("certificates", f"LAB2001,7/23,{ago(1100)}")


def _revoked_certificate(lobby):
    lobby.world.hire("LAB2001", "SM")
    row = f"LAB2001,7/25,{ago(400)},revoke,{ago(90)},An inquiry"
    lobby.given("certificates", row, headings=f"{_PAPER},order,order_on,reason")


def _booking(lobby):
    run = Booking(TODAY, "PLAIN", lobby.world.path("PLA", "PLC"), duty=Duty.LEARNING, train="12001")
    bookings.book(lobby.ctx, [bookings.Wanted(lobby.world.person("LAB1001"), run)])


def _reported_run(lobby):
    run = Run(minute(f"{ago(3)} 08:00"), None, Duty.WORKING, lobby.world.path("PLA", "PLC"))
    report_run(lobby.ctx, lobby.world.person("LAB1001"), run)


def _notice(lobby):
    lobby.world.opening("LAB1001", "PLAIN", str(ago(85)))
    give_notice(lobby.ctx, lobby.world.person("LAB1001"), "PLAIN", TODAY)


def _breach_note(lobby):
    lobby.world.run("LAB1001", "PLA", "PLC", f"{ago(3)} 08:00")
    annotate(lobby.ctx, lobby.world.lobby(), lobby.breaches()[0].breach.run.id, "Had a pilot with him")


def _proposal(lobby):
    plain = lobby.world.section("PLAIN")
    propose_extra_trips(lobby.ctx, lobby.world.person("LAB1001"), plain, plain.path, 2, "Unsure of the yard")


def _due_list(lobby):
    freeze_due_list(lobby.ctx, lobby.world.lobby(), TODAY.replace(day=1))


def _failed_course(lobby):
    principal = lobby.world.acting_as("principal")
    course = places.add_course(principal, "Refresher", ago(12), ago(2), 5, renews="REFT")
    (place,) = places.nominate(principal, course, [find_person(principal, "LAB1001")])
    enter_results(principal, {place.id: Marked(PlaceState.FAILED)}, ago(2), None, "http://crewtrack.test")


_STAFF = "crew_id,name,grade,lobby,sections"
_PAPER = "crew_id,number,tested_on"

SAMPLES = {
    "sections": Sample(
        "sections", ("section,station,territory,extra_lines,lobbies", *section("NEW", "NWA", "NWB"))
    ),
    "line_changes": Sample("changes", ("date,kind,from,to", f"{ago(9)},realignment,PLA,PLB")),
    "timetables": Sample(
        "timetable",
        ("train,station,arrival,departure", "12001,PLA,,08:00", "12001,PLC,10:00,"),
        is_held_back=False,
    ),
    "people": Sample(
        "crew", (_STAFF, "LAB1003,Third,LPG,LAB,"), direct_edit="UPDATE people SET grade = 'LPM'"
    ),
    "contacts": Sample(
        "crew", (f"{_STAFF},mobile", "LAB1001,Pilot,LPG,LAB,PLAIN,9000000001"), is_held_back=False
    ),
    "leavings": Sample(
        "crew", (f"{_STAFF},retired_on,re_engaged_on", f"LAB1001,Pilot,LPG,LAB,PLAIN,{ago(40)},{ago(9)}")
    ),
    "postings": Sample(first=_transfer, direct_edit="UPDATE postings SET day = '2026-01-01'"),
    "promotions": Sample("promotions", ("crew_id,date,from_grade,to_grade", f"LAB1001,{ago(9)},ALP,LPG")),
    "runs": Sample(
        "trips",
        (
            "crew_id,from,to,departure,arrival,duty",
            f"LAB1001,PLA,PLC,{ago(30)} 08:00,{ago(30)} 11:00,working",
        ),
        direct_edit="UPDATE runs SET train = '9'",
    ),
    "opening_entries": Sample("register", ("crew_id,section,last_trip", f"LAB1001,PLAIN,{ago(20)}")),
    "declarations": Sample("declarations", ("crew_id,section,date", f"LAB1001,PLAIN,{ago(20)}")),
    "extra_orders": Sample(
        "extra-trips", ("crew_id,date,from,to,trips,approved_by", f"LAB1001,{ago(9)},PLA,PLB,2,Sr DEE")
    ),
    "absences": Sample("absences", ("crew_id,from,to,kind", f"LAB1001,{ago(9)},{ago(2)},suspension")),
    "other_tests": Sample("tests", ("crew_id,test,due_date,tested_on", f"LAB1001,PME,{ago(-700)},{ago(9)}")),
    "loco_passes": Sample("locos", ("crew_id,loco,from,until", f"LAB1001,wag 9,{ago(400)},{ago(-300)}")),
    "certificates": Sample("certificates", (_PAPER, f"LAB1001,7/25,{ago(400)}")),
    "extensions": Sample(
        "certificates",
        (f"{_PAPER},extended_on,extended_until", f"LAB2001,7/23,{ago(1100)},{ago(20)},{ago(-100)}"),
        first=_paper_certificate,
        whose="LAB2001",
    ),
    "certificate_orders": Sample(
        "certificates",
        (f"{_PAPER},order,order_on,reason", f"LAB2001,7/23,{ago(1100)},suspend,{ago(20)},An inquiry"),
        first=_paper_certificate,
        whose="LAB2001",
    ),
    "certificate_grades": Sample(
        "certificates",
        (f"{_PAPER},tested_for", f"LAB2001,7/23,{ago(100)},SM"),
        first=lambda lobby: lobby.world.hire("LAB2001", "MTS"),
        whose="LAB2001",
    ),
    "paper_offers": Sample(
        "certificates", (_PAPER, f"LAB2001,8/26,{ago(9)}"), first=_revoked_certificate, is_exported=False
    ),
    "bookings": Sample(first=_booking),
    "reported_runs": Sample(first=_reported_run),
    "notices": Sample(first=_notice),
    "breach_notes": Sample(first=_breach_note),
    "proposals": Sample(first=_proposal),
    "issued_due_lists": Sample(first=_due_list, direct_edit="UPDATE issued_files SET content = x'00'"),
    "courses": Sample(first=_failed_course),
    "course_places": Sample(first=_failed_course),
    "course_results": Sample(first=_failed_course),
}
