"""A sign-in for each role."""

from typing import NamedTuple

from crewtrack.demo import geography
from crewtrack.demo.division import Division
from crewtrack.rules.roles import Role
from crewtrack.services.accounts.credentials import add_user
from crewtrack.services.transactions import bookkeeping
from crewtrack.store import settings


class SignIn(NamedTuple):
    name: str
    role: Role
    full_name: str
    designation: str


SIGN_INS = (
    SignIn("supervisor", Role.LOBBY_SUPERVISOR, "Mahesh Tomar", "Chief Crew Controller"),
    SignIn("staff", Role.STAFF, "", ""),
    SignIn("branch", Role.BRANCH_OFFICER, "Nandini Rao", "Sr.DEE (OP)"),
    SignIn("principal", Role.PRINCIPAL, "Vasudha Kulkarni", "Principal"),
    SignIn("inspector", Role.TRAFFIC_INSPECTOR, "Bhaskar Sen", "Traffic Inspector"),
    SignIn("signals", Role.SIGNAL_SUPERVISOR, "Yusuf Qureshi", "SSE (Signal)"),
    SignIn("safety", Role.SAFETY_OFFICER, "Revathi Menon", "DGM (Safety)"),
    SignIn("area", Role.AREA_OFFICER, "Tejinder Bedi", "Area Officer"),
    SignIn("operating", Role.OPERATING_OFFICER, "Lalit Mohanty", "AOM"),
    SignIn("auditor", Role.AUDITOR, "Shirin Contractor", "Safety Counsellor"),
    SignIn("admin", Role.ADMIN, "Omkar Naik", "Office Superintendent"),
)


def add_sign_ins(division: Division) -> None:
    ctx = division.ctx
    for name, role, full_name, designation in SIGN_INS:
        is_staff = role is Role.STAFF
        add_user(
            ctx,
            name,
            division.password,
            [role],
            () if is_staff or role is Role.ADMIN else geography.LOBBIES + geography.STATION_UNITS,
            crew_id=division.cast["declaration_due"][0] if is_staff else None,
            full_name=full_name,
            designation=designation,
        )
    with bookkeeping(ctx):
        listed = [
            {"name": user.name, "password": division.password, "label": user.role.label} for user in SIGN_INS
        ]
        settings.put(ctx.db, "demo_sign_ins", listed)
