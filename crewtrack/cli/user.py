import sys

import click

from crewtrack.cli.common import as_operator, print_table, say
from crewtrack.errors import Invalid
from crewtrack.rules.roles import Role
from crewtrack.services.access import SIGNING_ROLES
from crewtrack.services.accounts import credentials, users
from crewtrack.services.accounts.profiles import coverage
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.store.models.accounts import User

_password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input, instead of asking."
)


@click.group()
def user() -> None:
    """Add users, make API tokens and reset passwords. The Users page does the rest."""


@user.command()
@click.argument("name")
@click.option(
    "--role",
    "roles",
    type=click.Choice([role.value for role in Role]),
    multiple=True,
    required=True,
    help="Repeat it for several.",
)
@click.option("--lobby", "lobbies", metavar="L", multiple=True, help="Repeat it for several.")
@click.option("--all-lobbies", is_flag=True, help="Every lobby, including those added later.")
@click.option("--crew", "crew_id", metavar="ID", help="Tie the account to this staff record.")
@click.option("--full-name", default="", help="As it should stand under their signature.")
@click.option("--designation", default="", help="Their post, printed with their name.")
@_password_option
def add(
    name: str,
    roles: tuple[str, ...],
    lobbies: tuple[str, ...],
    all_lobbies: bool,
    crew_id: str | None,
    full_name: str,
    designation: str,
    password_stdin: bool,
) -> None:
    """Add a user.

    Without --lobby, an officer or auditor covers all lobbies. A lobby supervisor, Traffic Inspector
    or S&T supervisor then covers none.
    """
    password = _read_password(password_stdin)
    with as_operator() as ctx:
        known = visible_lobbies(ctx)
        added = credentials.add_user(
            ctx,
            name,
            password,
            [Role(role) for role in roles],
            lobbies,
            all_lobbies=all_lobbies,
            crew_id=crew_id,
            full_name=full_name,
            designation=designation,
        )
        for lobby in added.lobbies:
            if lobby not in known:
                say(f"There was no lobby {lobby.code}, so it has been added.")
        say(f"Added {added.name}. The account covers: {coverage(added)}.")
        _say_what_is_missing(added)


@user.command()
@click.argument("name")
@click.option("--purpose", default="", help="Which program will use it; shown on the Users page.")
def token(name: str, purpose: str) -> None:
    """Print a new API token. It cannot be shown again."""
    with as_operator() as ctx:
        owner = users.find_named_user(ctx, name)
        click.echo(credentials.add_token(ctx, owner, purpose))
        if SIGNING_ROLES & set(owner.roles):
            say(f"This token can sign as {owner.name}, who will be told that it was made.")


@user.command()
@click.argument("name")
@_password_option
def password(name: str, password_stdin: bool) -> None:
    """Set a password, as for an admin who is locked out. It ends the user's sign-ins."""
    with as_operator() as ctx:
        found = users.find_named_user(ctx, name)
        users.reset_password(ctx, found, _read_password(password_stdin), temporary=False)
        say(f"The password of {found.name} is changed.")
        if found.disabled:
            say("The account is disabled: an admin can enable it on the Users page.")


@user.command("list")
def list_users() -> None:
    """List the users."""
    with as_operator() as ctx:
        print_table(
            ("User name", "Full name", "Roles", "Lobbies", "Disabled"),
            (
                (row.name, row.full_name, " ".join(row.roles), coverage(row), "yes" if row.disabled else "")
                for row in users.all_users(ctx)
            ),
        )


def _read_password(from_stdin: bool) -> str:
    if not from_stdin:
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise Invalid("The password on standard input must be UTF-8 text.") from None


def _say_what_is_missing(added: User) -> None:
    if Role.STAFF in added.roles and added.person is None:
        say("Without --crew it is tied to no staff record. An admin can tie it to one on the Users page.")
    if set(added.roles) - {Role.ADMIN, Role.STAFF} and not (added.all_lobbies or added.lobbies):
        say(
            "Without --lobby or --all-lobbies it works for no lobby. An admin can add some on the Users page."
        )
