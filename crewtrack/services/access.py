"""Who may do what, and in which lobbies."""

from dataclasses import dataclass
from enum import Enum

from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.schemes import EXTENDING_ROLES, ISSUING_ROLES
from crewtrack.rules.roles import Role


class Permission(Enum):
    """Something that a role allows. Each value completes the sentence "You may not ..."."""

    READ = N_("see the lobby's records")
    KEEP_REGISTER = N_("keep the lobby's register")
    MANAGE_STAFF = N_("change the lobby's staff and sections")
    APPROVE = N_("approve extra trips and opening entries")
    ISSUE_CERTIFICATES = N_("issue or suspend certificates")
    SIGN_EXTENSIONS = N_("sign extensions")
    READ_AUDIT = N_("read the audit trail")
    ADMINISTER = N_("manage users, lobbies and settings")


HOLDERS = {
    Permission.READ: set(Role) - {Role.STAFF},
    Permission.KEEP_REGISTER: {Role.LOBBY_SUPERVISOR},
    Permission.MANAGE_STAFF: {Role.ADMIN, Role.LOBBY_SUPERVISOR},
    Permission.APPROVE: {Role.BRANCH_OFFICER},
    Permission.ISSUE_CERTIFICATES: set(ISSUING_ROLES),
    Permission.SIGN_EXTENSIONS: set(EXTENDING_ROLES),
    Permission.READ_AUDIT: {
        Role.ADMIN,
        Role.AUDITOR,
        Role.BRANCH_OFFICER,
        Role.SAFETY_OFFICER,
        Role.LOBBY_SUPERVISOR,
    },
    Permission.ADMINISTER: {Role.ADMIN},
}


SIGNING = (Permission.ISSUE_CERTIFICATES, Permission.SIGN_EXTENSIONS)
SIGNING_ROLES = frozenset(role for permission in SIGNING for role in HOLDERS[permission])


@dataclass(frozen=True)
class Actor:
    """The user, or the command line, that is asking."""

    name: str
    roles: frozenset[Role] = frozenset()
    lobbies: frozenset[str] | None = frozenset()  # codes; None is every lobby
    user_id: int | None = None
    person_id: int | None = None  # their own staff record
    full_name: str = ""
    designation: str = ""
    token_id: int | None = None  # if they came with an API token
    may_sign: bool = True

    def serves(self, lobby: str) -> bool:
        return self.lobbies is None or lobby in self.lobbies

    def may(self, permission: Permission, lobby: str | None = None) -> bool:
        """Whether they have the permission in that lobby.

        With no lobby: whether any of their roles has it.
        """
        roles = self.roles & HOLDERS[permission] if self.may_sign or permission not in SIGNING else set()
        return bool(roles) and (lobby is None or Role.ADMIN in roles or self.serves(lobby))

    def why_not(self, permission: Permission, lobby: str | None) -> str:
        act = _(permission.value)
        if permission in SIGNING and not self.may_sign:
            return _("A token that someone else made cannot sign. Make your own under My account.")
        if self.may(permission):
            return _("Your account is not for lobby %(lobby)s, so you may not %(act)s.", lobby=lobby, act=act)
        if permission is Permission.READ:
            return _("Your account shows only your own record.")
        roles = ", ".join(role.label for role in Role if role in HOLDERS[permission])
        return _("You may not %(act)s. That is for: %(roles)s.", act=act, roles=roles)


STRANGER = Actor("stranger")

# Whoever can run the command can read and replace the database anyway. They sign and approve nothing.
OPERATOR = Actor(N_("command line"), frozenset({Role.ADMIN, Role.LOBBY_SUPERVISOR}), lobbies=None)


def actor_label(name: str) -> str:
    """The name of whoever made a stored record, for showing. Only "command line" is translated."""
    return _(name) if name == OPERATOR.name else name
