"""What an administrator decides about a user: who they are, their roles and their lobbies."""

from collections.abc import Collection
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import ensure_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.accounts import User


class Profile(NamedTuple):
    roles: Collection[Role]
    lobbies: Collection[str] = ()
    all_lobbies: bool = False
    crew_id: str | None = None
    full_name: str = ""
    designation: str = ""


def profile_of(user: User) -> Profile:
    return Profile(
        [Role(role) for role in user.roles],
        [lobby.code for lobby in user.lobbies],
        user.all_lobbies,
        user.person.crew_id if user.person else None,
        user.full_name,
        user.designation,
    )


def audited(user: User) -> dict[str, object]:
    return profile_of(user)._asdict()


def fill(ctx: Context, user: User, profile: Profile) -> None:
    """Sets the user's roles, lobbies and names from the profile.

    A lobby that does not exist yet is made, so that accounts can be ready before the first file.
    """
    if not profile.roles:
        raise Invalid(_("Choose at least one role."), "roles")
    if profile.all_lobbies and profile.lobbies:
        raise Invalid(_("Choose either all lobbies or particular ones, not both."), "lobbies")
    person = find_person(ctx, profile.crew_id) if profile.crew_id else None
    full_name = checks.text(profile.full_name, "full_name", required=False)
    designation = checks.text(profile.designation, "designation", required=False)
    codes = {checks.code(code, "lobbies") for code in profile.lobbies}
    user.lobbies = [ensure_lobby(ctx, code) for code in sorted(codes)]
    user.all_lobbies = profile.all_lobbies
    user.person = person
    user.roles = [role.value for role in Role if role in profile.roles]
    user.full_name = full_name or (person.name if person else user.name)
    user.designation = designation


def coverage(user: User) -> str:
    """Whose records the account reaches, in a few words."""
    roles = set(user.roles)
    if roles == {Role.STAFF}:
        return _("Own record only") if user.person_id else _("No record")
    if user.all_lobbies or roles - {Role.STAFF} == {Role.ADMIN}:
        return _("All lobbies")
    named = ", ".join(lobby.code for lobby in user.lobbies) or _("No lobby")
    if Role.ADMIN in roles:
        return _("All lobbies as administrator; in other roles: %(lobbies)s", lobbies=named)
    return named
