"""A database with one of most things in it, and ways to compare or damage it."""

from sqlalchemy import select

from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Run
from crewtrack.rules.terms import AbsenceKind, ChangeKind, Duty
from crewtrack.services.access import OPERATOR
from crewtrack.services.certificates.issuing import issue, make_order
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.entering import withdraw
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.other_tests import add_test
from crewtrack.services.road import records
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.staff.people import find_person
from crewtrack.services.standing import lobby_standings
from crewtrack.store.models import whole_schema
from tests.support.world import TODAY, day, minute


def fill(world):
    """LAB1001 knows PLAIN and has worked HILL without learning it; LAB1002's one entry was withdrawn."""
    ctx = world.ctx
    world.hire("LAB1001", name="मीरा O'Test")
    world.hire("LAB1002", grade="LPP")
    world.user("lobby_supervisor")
    world.opening("LAB1001", "PLAIN", "2026-04-01")
    withdraw(ctx, world.opening("LAB1002", "HILL", "2026-04-02"), "Wrong person")
    out = world.path("PLA", "PLC")
    runs = [Run(minute(f"2026-05-0{n} 08:00"), None, Duty.WORKING, out) for n in (1, 2, 3)]
    add_runs(ctx, [(world.person("LAB1001"), runs)])
    world.run("LAB1001", "HLA", "HLD", "2026-05-10 23:00")
    records.add_promotion(ctx, world.person("LAB1002"), day("2026-02-01"), Grade.LPG, Grade.LPP)
    add_change(ctx, day("2026-03-01"), ChangeKind.SIGNAL, world.path("PLA", "PLB"), details="Moved 50 m")
    add_absence(ctx, world.person("LAB1001"), AbsenceKind.LEAVE, day("2026-06-01"), day("2026-06-05"))
    add_test(ctx, world.person("LAB1001"), "PME", day("2027-01-31"))
    ctx.start_afresh()


def add_suspended_certificate(world):
    world.hire("LAB2001", grade="SM")
    principal = world.acting_as("principal")
    certificate = issue(principal, find_person(principal, "LAB2001"), TODAY, None, "http://crewtrack.test")
    make_order(principal, certificate, OrderKind.SUSPEND, "Pending an inquiry")


def all_rows(installation):
    with installation.engine.connect() as connection:
        return {
            name: sorted(map(tuple, connection.execute(select(table))), key=repr)
            for name, table in whole_schema().tables.items()
        }


def answers(installation, on=TODAY):
    with Context(installation, OPERATOR) as ctx:
        standings = [one for lobby in visible_lobbies(ctx) for one in lobby_standings(ctx, lobby, on)]
        return [row for standing in standings for row in standing.rows()]


def tamper(installation, *statements):
    """As the database's owner could: with its guards lifted, and put back afterwards."""
    with installation.engine.execution_options(altering=True).begin() as connection:
        run = connection.exec_driver_sql
        if connection.dialect.name == "postgresql":
            before, after = ["SET LOCAL session_replication_role = replica"], []
        else:
            triggers = run("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").all()
            before, after = (
                [f"DROP TRIGGER {name}" for name, _sql in triggers],
                [sql for _name, sql in triggers],
            )
        for statement in (*before, *statements, *after):
            run(statement)
