"""Two made-up lobbies, one of which has one of everything. Every name, code and remark is a trap.

Each begins as a spreadsheet formula, and holds markup, an entity and format placeholders.
"""

from unittest import mock

from crewtrack.importing.importer import Order, import_file
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Run
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import AbsenceKind, ChangeKind, Duty
from crewtrack.services.accounts import credentials, users
from crewtrack.services.certificates.extensions import request_extension
from crewtrack.services.certificates.finding import find_certificate, short_code
from crewtrack.services.certificates.institute import CertificateSettings, save_certificate_settings
from crewtrack.services.certificates.issuing import make_order
from crewtrack.services.courses import places
from crewtrack.services.courses.results import Marked, enter_results
from crewtrack.services.desk import bookings
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.doubts.reported_runs import report_run
from crewtrack.services.doubts.settling import settle, settled_lately
from crewtrack.services.entering import enter
from crewtrack.services.network.line_changes import add_change, withdraw_change
from crewtrack.services.network.section_records import add_section, correct_section
from crewtrack.services.network.sections import row_named, save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.other_tests import add_test
from crewtrack.services.registers.breach_notes import annotate
from crewtrack.services.registers.due_lists import freeze_due_list
from crewtrack.services.registers.register import give_notice
from crewtrack.services.road import proposals, records
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff import transfers
from crewtrack.services.staff.lobby_settings import LobbyDetails, add_lobby, close_opening
from crewtrack.services.staff.people import find_person
from crewtrack.services.trains._booked_plans import open_plans
from crewtrack.services.trains.plans import confirm_plan
from crewtrack.services.transactions import bookkeeping
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import Certificate, PaperOffer
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.locos import LocoRow
from crewtrack.store.models.network import SectionRow
from crewtrack.store.models.road import ExtraOrderRow, RunRow
from tests.support.certificates import SITE, Office
from tests.support.institute_records import add_institute_records
from tests.support.world import PASSWORD, TODAY, day, minute

TRAP = "=1\"'><X-TRAP>&LT%S{0}"
SECRET = "HOMESECRET"  # stands only in what the home lobby's people may read
TEXT = f"{TRAP} {SECRET}"

HOME, AWAY, CLOSED = (f"{TRAP}{code}" for code in ("HOME", "AWAY", "SHUT"))
A, B, C, D, Y, Z = (f"{TRAP}{letter}" for letter in "ABCDYZ")
MAIN, SPUR, LINE = f"{TRAP}MAIN", f"{TRAP}SPUR", f"{TRAP}3RD"
DRIVER, LEARNER, NEWCOMER, MASTER, FOREIGNER, BACK = (f"{TRAP}{number}" for number in range(1, 7))
PLANNED = f"{TRAP}9"

_QR_TOKEN = "Zk3v9QhT0bXw5LrA1uYc2g"
QR_CODE = short_code(Certificate(token=_QR_TOKEN))

# One user for each role, named by it. "staff" is the driver's own account and "holder" the station master's.
USERS = (*(role.value for role in Role), "holder", "outsider", "outside_admin")


def sign_in_name(user):
    return f"{TRAP}{user}".lower()


def furnish(world, folder):
    """Gives the codes and numbers that addresses need, by name."""
    _lay_out(world)
    office = Office(world)
    acting = _add_users(world)
    named = {"lobby": HOME, "closed": CLOSED, "section": MAIN, "a": A, "b": B, "c": C, "d": D}
    named |= {"driver": DRIVER, "learner": LEARNER, "newcomer": NEWCOMER, "master": MASTER}
    named |= {"moved": f"{TRAP}MOVED", "back": BACK}
    named |= _add_road(world) | _add_desk(world, office, acting) | _add_certificates(world, office, acting)
    named |= _add_courses(office, acting)
    named |= add_institute_records(office, HOME, TRAP, TEXT)
    file = folder / "tests.csv"
    file.write_text('crew_id,test,due_date\n"{}",REFT,01.01.2027\n'.format(DRIVER.replace('"', '""')))
    import_file(office.officer(acting["lobby_supervisor"]), file, Order(TEXT))
    world.ctx.start_afresh()
    named["upload"] = world.ctx.db.query(ImportRow).one().id
    named |= _add_doubts(world, file)
    named["spur"] = world.ctx.db.query(SectionRow).filter_by(name=SPUR).one().id
    named["issued"] = freeze_due_list(world.ctx, world.lobby(HOME), TODAY.replace(day=1)).id
    supervisor = credentials.named_user(world.ctx, sign_in_name("lobby_supervisor"))
    credentials.add_token(world.ctx, supervisor, TRAP)
    named["disabled"] = (former := world.user("auditor", name=f"{TRAP}former", lobbies=[HOME])).id
    users.disable_user(world.ctx, former)
    with bookkeeping(world.ctx):  # typed only with a paper order, which this offer does not have
        world.ctx.db.query(PaperOffer).one().reason = TEXT
    return named | {"user": supervisor.id, "token": users.tokens_of(world.ctx, supervisor)[0].id}


def _lay_out(world):
    for code, scheme in ((HOME, Scheme.DFCCIL), (AWAY, Scheme.DFCCIL), (CLOSED, Scheme.ECOR)):
        add_lobby(world.ctx, LobbyDetails(code, TRAP, scheme, required_tests=[TRAP]))
    close_opening(world.ctx, world.lobby(CLOSED))
    stops = [
        Stop(A, TRAP, 0, extra_lines=(LINE,), aliases=(f"{TRAP}OLD",)),
        Stop(B, TRAP, 10),
        Stop(C, TRAP, 20),
    ]
    save_section(world.ctx, MAIN, stops, [HOME])
    spur = add_section(world.ctx, f"{TRAP}OLDSPUR", [Stop(C), Stop(D, TRAP)], [HOME])
    correct_section(world.ctx, spur, SPUR, [Stop(C), Stop(D, TRAP)], [HOME], TRAP)
    save_section(world.ctx, f"{TRAP}DRAFT", [Stop("BPL"), Stop("MDDP")], [HOME])
    with bookkeeping(world.ctx):
        row_named(world.ctx, f"{TRAP}DRAFT").surveyed = False
    save_section(world.ctx, f"{TRAP}FAR", [Stop(Y), Stop(Z)], [AWAY])
    save_certificate_settings(world.ctx, CertificateSettings(TRAP, TRAP))
    for crew_id in (DRIVER, LEARNER, NEWCOMER):
        world.hire(crew_id, "LPG", HOME, [MAIN], TEXT)
    world.hire(MASTER, "SM", HOME, name=TEXT)
    world.hire(FOREIGNER, "LPG", AWAY, name=TRAP)
    moved = world.hire(f"{TRAP}FORMER", "LPG", CLOSED, [SPUR], TEXT)
    back = world.hire(BACK, "LPG", HOME, [MAIN], TEXT)
    transfers.retire(world.ctx, back, day("2026-01-31"))
    transfers.re_engage(world.ctx, back, day("2026-03-01"), TEXT)
    transfers.retire(world.ctx, back, day("2026-12-31"))
    gone = world.hire(f"{TRAP}GONE", "LPG", HOME, [MAIN], TEXT)
    transfers.transfer_out(world.ctx, gone, TRAP, day("2026-05-01"))
    transfers.transfer(world.ctx, moved, HOME, f"{TRAP}MOVED", day("2026-05-01"), [MAIN], TEXT)


def _add_users(world):
    def add(name, roles, lobbies=(HOME, CLOSED), crew_id=None):
        about = {"crew_id": crew_id, "full_name": TRAP, "designation": TRAP}
        user = credentials.add_user(world.ctx, sign_in_name(name), PASSWORD, roles, lobbies, **about)
        return world.context(credentials.actor_for(user))

    add("holder", [Role.STAFF], crew_id=MASTER)
    add("outsider", set(Role) - {Role.ADMIN}, [AWAY], FOREIGNER)
    add("outside_admin", set(Role), [AWAY])
    return {role.value: add(role, [role], crew_id=DRIVER if role is Role.STAFF else None) for role in Role}


def _add_road(world):
    """The driver's road lapses within a month; the learner has worked one that they never learnt."""
    ctx = world.ctx
    opening = world.opening(DRIVER, MAIN, "2026-04-05").id
    world.run(LEARNER, A, C, "2026-06-01 08:00", line=LINE)
    breach = ctx.db.query(RunRow).one().id
    annotate(ctx, world.lobby(HOME), breach, TEXT)
    world.run(DRIVER, C, D, "2026-06-02 08:00", "learning")
    records.add_promotion(ctx, world.person(LEARNER), day("2026-02-01"), Grade.SALP, Grade.LPG)
    proposals.record_order(ctx, world.person(LEARNER), world.path(A, B), day("2026-06-03"), 1, TEXT)
    world.opening(f"{TRAP}MOVED", MAIN, "2026-04-05")
    notice = give_notice(ctx, world.person(f"{TRAP}MOVED"), MAIN, TODAY)
    missing = Run(minute("2026-06-07 00:00"), None, Duty.WORKING, world.path(A, B), LINE, train=TRAP)
    report_run(ctx, world.person(DRIVER), missing)
    return {
        "notice": notice.id,
        "moved": f"{TRAP}MOVED",
        "opening": opening,
        "breach": breach,
        "order": ctx.db.query(ExtraOrderRow).one().id,
        "declaration": world.declare(DRIVER, SPUR, "2026-06-03").id,
        "change": add_change(ctx, day("2026-06-10"), ChangeKind.SIGNAL, world.path(A, B), LINE, TRAP).id,
    }


def _add_desk(world, office, acting):
    ctx, main = world.ctx, world.section(MAIN)
    test = add_test(ctx, world.person(LEARNER), TRAP, day("2026-06-01"))
    away = add_absence(ctx, world.person(LEARNER), AbsenceKind.LEAVE, day("2026-08-01"), day("2026-08-09"))
    runs = [Booking(TODAY, MAIN, main.path, duty=Duty.LEARNING, train=TRAP)]
    runs += [runs[0]._replace(day=day(on), line=LINE) for on in ("2026-06-20", "2026-06-22")]
    booked = bookings.book(ctx, [bookings.Wanted(world.person(DRIVER), run) for run in runs])
    bookings.give_up(ctx, world.person(DRIVER), booked[2], BookingState.CANCELLED, TEXT)
    (made,) = bookings.book(ctx, [bookings.Wanted(world.person(LEARNER), runs[0])])
    bookings.record_made(ctx, world.person(LEARNER), made)
    # The others lack the test that the lobby requires, so no plan would book them.
    world.hire(PLANNED, "LPG", HOME, [MAIN], TEXT)
    add_test(ctx, world.person(PLANNED), TRAP, day("2030-01-01"))
    confirm_plan(
        ctx, world.lobby(HOME), {world.person(PLANNED).id: [runs[0]._replace(day=day("2026-06-16"))]}
    )
    supervisor = office.officer(acting["lobby_supervisor"])
    waiting, refused = (
        proposals.propose_extra_trips(
            supervisor, find_person(supervisor, crew_id), main, main.path, 1, TEXT
        ).id
        for crew_id in (DRIVER, LEARNER)
    )
    officer = office.officer(acting["branch_officer"])
    proposals.refuse(officer, proposals.find_proposal(officer, refused), TEXT)
    learner = world.person(LEARNER)
    with bookkeeping(ctx):  # a form would respell the trap as a loco type
        loco = enter(ctx, learner, LocoRow(loco=TRAP, first_day=day("2026-01-01")), Action.LOCO_RECORDED)
    return {
        "loco": loco.id,
        "absence": away.id,
        "test": test.id,
        "booking": booked[0],
        "booked_plan": open_plans(ctx, world.lobby(HOME))[0].number,
        "made": made,
        "proposal": waiting,
        "refused": refused,
    }


def _add_courses(office, acting):
    """One with a pass, an accepted place and a nominee; and one, for another test, with nobody."""
    ctx, world = office.officer(acting["principal"]), office.world
    people = [world.hire(f"{TRAP}P{number}", "SM", HOME, name=TEXT).crew_id for number in range(3)]
    ctx.start_afresh()
    details = places.CourseDetails(reference=TRAP, venue=TRAP, reporting_time=TRAP)
    course = places.add_course(
        ctx, TRAP, day("2026-06-01"), day("2026-06-10"), 5, shares={HOME: 2}, details=details
    )
    passed, accepted = places.nominate(ctx, course, [find_person(ctx, one) for one in people[:2]])
    enter_results(ctx, {passed.id: Marked(PlaceState.PASSED, remark=TEXT)}, day("2026-06-10"), None, SITE)
    supervisor = office.officer(acting["lobby_supervisor"])
    (nominated,) = places.nominate(supervisor, course, [find_person(supervisor, people[2])])
    empty = places.add_course(ctx, TRAP, day("2026-07-01"), day("2026-07-02"), 5, renews=TRAP)
    return {"course": course.id, "empty_course": empty.id, "place": accepted.id, "nominee": nominated.id}


def _add_doubts(world, file):
    """Two records that may be one run, and a withdrawn change to the line that a file brings again."""
    ctx, run = world.ctx, Run(minute("2026-06-04 00:00"), None, Duty.LEARNING, world.path(A, B))
    add_runs(ctx, [(world.person(BACK), [run, run._replace(train=TRAP)])])
    usual = [minute(f"2026-05-{on} 08:00") for on in (11, 18)]
    add_runs(
        ctx, [(world.person(BACK), [Run(at, at + 90, Duty.SPARE, run.path, train=TRAP) for at in usual])]
    )
    withdraw_change(ctx, add_change(ctx, day("2026-06-09"), ChangeKind.IBS, world.path(A, B)), TRAP)
    file.write_text(
        'date,kind,from,to\n09.06.2026,ibs,"{}","{}"\n'.format(*(one.replace('"', '""') for one in (A, B)))
    )
    import_file(ctx, file, Order(TRAP))
    back = run._replace(path=world.path(B, A))
    add_runs(ctx, [(world.person(BACK), [back, back._replace(train=TRAP)])])
    doubts = lobby_doubts(ctx, world.lobby(HOME))
    answered = max(doubt.number for doubt in doubts if doubt.kind is DoubtKind.SAME_JOURNEY)
    settle(ctx, world.lobby(HOME), DoubtKind.SAME_JOURNEY, answered, Ruling.ONE_RUN)
    (answer,) = settled_lately(ctx, world.lobby(HOME))
    waiting = lobby_doubts(ctx, world.lobby(HOME))
    return {"answer": answer.entry} | {doubt.kind.value: doubt.number for doubt in waiting}


def _add_certificates(world, office, acting):
    """The station master's request awaits its examiners; others' are at the other stages."""

    def paper(number, grade="SM"):
        world.hire(f"{TRAP}C{number}", grade, HOME, name=TEXT)
        return office.paper(f"{TRAP}C{number}", number=f"{TEXT} {number}", issued_by=TEXT)

    def request(certificate, *examiners):
        supervisor = office.officer(acting["lobby_supervisor"])
        asked = request_extension(supervisor, find_certificate(supervisor, certificate), TEXT).id
        for examiner in examiners:
            office.endorse(asked, acting[examiner], remark=TEXT)
        return asked

    both = ("traffic_inspector", "signal_supervisor")
    with mock.patch("secrets.token_urlsafe", return_value=_QR_TOKEN):
        certificate = office.issue(MASTER, by=acting["principal"])
    extended, suspended = paper(1), paper(2)
    office.countersign(request(extended, *both), "2026-12-31", acting["safety_officer"])
    principal = office.officer(acting["principal"])
    make_order(principal, find_certificate(principal, suspended), OrderKind.SUSPEND, TEXT)
    return {
        "certificate": certificate,
        "qr": office.certificate(certificate).token,
        "extension": request(certificate),
        "extended": extended,
        "suspended": suspended,
        "paper": paper(3),
        "recommended": request(paper(4), *both),
        "for_mts": request(paper(5, "MTS"), "traffic_inspector"),
        "ecor": world.hire(f"{TRAP}C6", "SM", CLOSED, name=TEXT).crew_id,
    }
