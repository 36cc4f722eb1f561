from collections.abc import Sequence
from typing import Any

import click

from crewtrack.cli.common import as_operator, print_table, say
from crewtrack.rules.dates import show_date
from crewtrack.services.context import Context
from crewtrack.services.staff import lobby_settings
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.transactions import change

_NO_SCHEME = "none"


@click.group()
def lobby() -> None:
    """Change a lobby's settings."""


@lobby.command("set")
@click.argument("code", metavar="L")
@click.option("--name", help="The lobby's full name.")
@click.option(
    "--scheme",
    metavar="S",
    help="Its scheme of competency certificates: dfccil, ecor, one added by rule-book use, or none.",
)
@click.option(
    "--require-certificates/--no-require-certificates",
    "requires_certificates",
    default=None,
    help="Whether running staff with no certificate on record are unfit.",
)
@click.option(
    "--require-test", "add", metavar="T", multiple=True, help="Bar those with no record of this test."
)
@click.option("--no-require-test", "drop", metavar="T", multiple=True, help="Stop requiring this test.")
@click.option("--close-opening", "close", is_flag=True, help="Further opening entries will need approval.")
def set_lobby(code: str, **options: Any) -> None:
    """Change what is given, keep the rest, and show the lobby's settings."""
    with as_operator() as ctx:
        say("Saved." if _set(ctx, code, **options) else "Nothing changed.")
        row = find_lobby(ctx, code)
        now = lobby_settings.details_of(row)
        closed_on = row.opening_closed_on
    cells = {
        "Lobby": now.code,
        "Name": now.name,
        "Scheme": now.scheme or _NO_SCHEME,
        "Certificates required": "yes" if now.requires_certificates else "no",
        "Tests required": " ".join(now.required_tests),
        "Opening": f"closed {show_date(closed_on)}" if closed_on else "open",
    }
    print_table(list(cells), [list(cells.values())])


@change
def _set(
    ctx: Context,
    /,
    code: str,
    scheme: str | None,
    add: Sequence[str],
    drop: Sequence[str],
    close: bool,
    **given: Any,
) -> bool:
    """Changes the given settings in one transaction, so that the others cannot undo someone else's change."""
    row = find_lobby(ctx, code)
    details = lobby_settings.details_of(row)._replace(**{key: v for key, v in given.items() if v is not None})
    if scheme:
        details = details._replace(
            scheme=None if scheme.lower() == _NO_SCHEME else lobby_settings.scheme_named(ctx, scheme)
        )
    tests = {test.upper() for test in (*details.required_tests, *add)} - {test.upper() for test in drop}
    changed = lobby_settings.set_lobby(ctx, row, details._replace(required_tests=sorted(tests)))
    return (close and lobby_settings.close_opening(ctx, row)) or changed
