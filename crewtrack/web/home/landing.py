"""Each role lands on its own work."""

from flask import url_for

from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.staff.staff_list import own_crew_id
from crewtrack.web.current import ctx
from crewtrack.web.navigation import lobby_in_view

# For someone who keeps no register, the first that fits.
_DESKS = (
    (Permission.APPROVE, "approvals.inbox"),
    (Permission.SIGN_EXTENSIONS, "inbox.index"),
    (Permission.ISSUE_CERTIFICATES, "inbox.index"),
)


def landing_place() -> str | None:
    """The address of the page that the user starts on, or None if their account shows nothing yet."""
    actor = ctx().actor
    codes = [lobby.code for lobby in visible_lobbies(ctx())]
    lobby = lobby_in_view(codes)
    is_institute = actor.may(Permission.READ) and is_institute_alone(ctx())
    if is_institute and lobby is None and actor.may(Permission.ADMINISTER):
        return url_for("institute.guide")
    if lobby is None and actor.may(Permission.MANAGE_STAFF) and actor.lobbies is None:
        return url_for("imports.guide")
    if lobby and actor.may(Permission.KEEP_REGISTER, lobby):
        return url_for("home.lobby", lobby=lobby)
    if lobby:
        for permission, endpoint in _DESKS:
            if actor.may(permission):
                return url_for(endpoint)
        if is_institute:
            return url_for("certificates.desk")
        return url_for("home.overview") if len(codes) > 1 else url_for("home.lobby", lobby=lobby)
    crew_id = own_crew_id(ctx())
    return url_for("staff.person", crew_id=crew_id) if crew_id else None
