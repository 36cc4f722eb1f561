"""The first run of an institute that keeps certificates and no road learning."""

from dataclasses import replace

from sqlalchemy import select

from crewtrack.i18n import N_
from crewtrack.rules.terms import Term
from crewtrack.services import checks
from crewtrack.services.access import SIGNING_ROLES, Permission
from crewtrack.services.certificates.institute import (
    INSTITUTE_SETTING,
    certificate_settings,
    save_certificate_settings,
)
from crewtrack.services.context import Context, Entry
from crewtrack.services.staff.lobbies import NEW_LOBBY_SCHEME
from crewtrack.services.staff.lobby_settings import scheme_named
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.accounts import User
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import load_schemes


class Step(Term):
    """The steps, in order. A step that takes a file has the name of that kind of file."""

    NAME = "name", N_("Name and logo")
    STAFF = "crew", N_("Staff")
    PAPER = "certificates", N_("Certificates already issued")
    OFFICERS = "officers", N_("Signing officers")


def steps_done(ctx: Context) -> dict[Step, bool]:
    ctx.require(Permission.ADMINISTER)
    return {
        Step.NAME: bool(certificate_settings(ctx).name),
        Step.STAFF: bool(ctx.db.scalar(select(Person.id).where(Person.in_force()).limit(1))),
        Step.PAPER: bool(ctx.db.scalar(select(Certificate.id).where(Certificate.in_force()).limit(1))),
        Step.OFFICERS: bool(signing_officers(ctx)),
    }


def next_step(done: dict[Step, bool]) -> Step:
    """The step after the last one that is done, since an institute may have no paper register."""
    if not done[Step.NAME]:
        return Step.NAME
    if not done[Step.STAFF]:
        return Step.STAFF
    return Step.OFFICERS if done[Step.PAPER] or done[Step.OFFICERS] else Step.PAPER


def signing_officers(ctx: Context) -> list[User]:
    ctx.require(Permission.ADMINISTER)
    users = ctx.db.scalars(select(User).where(~User.disabled).order_by(User.id)).unique()
    return [user for user in users if SIGNING_ROLES.intersection(user.roles)]


@change
def name_institute(ctx: Context, name: str, name_in_hindi: str, logo: bytes | None, scheme: str) -> None:
    """Saves the letterhead and the scheme for the stations to come, and notes that this is an institute."""
    wanted = replace(certificate_settings(ctx), name=checks.text(name, "name"), name_in_hindi=name_in_hindi)
    save_certificate_settings(ctx, wanted, logo)
    code = scheme_named(ctx, scheme).value
    ctx.audit(Entry(Action.INSTITUTE_BEGUN, wanted.name, after={"scheme": code}))
    settings.put(ctx.db, INSTITUTE_SETTING, True)
    settings.put(ctx.db, NEW_LOBBY_SCHEME, code)


def scheme_choices(ctx: Context) -> dict[str, str]:
    """Each scheme's name, by its code."""
    return {code: scheme.label for code, scheme in load_schemes(ctx.db).items()}
