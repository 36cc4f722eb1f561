"""Takes the railway's and the division's names, for printed lists, from the titles of a lobby's files."""

import re
from collections.abc import Sequence

from crewtrack.importing.tables.sheet import plain
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.registers._letterhead import letterhead_of, save_letterhead
from crewtrack.services.staff.lobbies import lobby_named

# The whole line, as in "WEST CENTRAL RAILWAY, BHOPAL DIVISION".
_NAMES = re.compile(r"(?:([A-Z ]{3,40} RAILWAY)\W+)?([A-Z]+(?: [A-Z]+)? DIVISION)")


def take_letterhead(ctx: Context, code: str, titles: Sequence[str]) -> None:
    """Gives the lobby the names in these titles, unless it has a division's name already."""
    lobby = lobby_named(ctx, code)
    names = next(filter(None, (_NAMES.fullmatch(plain(title)) for title in titles)), None)
    if lobby is None or names is None or not ctx.actor.may(Permission.MANAGE_STAFF, code):
        return
    present = letterhead_of(ctx, lobby)
    if not present.division:
        railway = names[1].title() if names[1] else present.railway
        save_letterhead(ctx, lobby, present._replace(railway=railway, division=names[2].title()))
