"""Lobby settings, a transfer, a retirement, an officiating spell, and work for the branch officer."""

from crewtrack.demo import geography
from crewtrack.demo.division import Division
from crewtrack.rules.grades import Grade
from crewtrack.rules.routing import part_of
from crewtrack.services.context import Context
from crewtrack.services.road import proposals
from crewtrack.services.road.promotions import promote
from crewtrack.services.road.records import add_opening_entry
from crewtrack.services.staff import lobby_settings, transfers
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.staff_records import enrol
from crewtrack.services.transactions import change

_GHAT_SECTION = "AMG-NLP"
_PLAIN_SECTION = "AMG-HRV"


def add(division: Division) -> None:
    _add_staff_changes(division.ctx, division)
    with division.acting_as("supervisor") as ctx:
        refused = _propose(ctx, division)
    with division.acting_as("branch") as ctx:
        remark = "Counsel on the footplate first, and propose it again if that does not help."
        proposals.refuse(ctx, proposals.find_proposal(ctx, refused), remark)


@change
def _add_staff_changes(ctx: Context, division: Division) -> None:
    sections = ctx.railway.network.sections
    moved = enrol(ctx, "NLP1901", "Devendra Ahirwar", Grade.LPP, "NLP", ())
    add_opening_entry(ctx, moved, sections[_GHAT_SECTION], division.ago(25))
    both = (_GHAT_SECTION, _PLAIN_SECTION)
    transfers.transfer(ctx, moved, "AMG", "AMG1901", division.ago(6), both, "Office order 114")
    retired = enrol(ctx, "AMG1902", "Gopal Chaturvedi", Grade.LPM, "AMG", both)
    officiating = enrol(ctx, "AMG1903", "Farida Ansari", Grade.SALP, "AMG", both)
    for name in both:
        add_opening_entry(ctx, retired, sections[name], division.ago(50))
        add_opening_entry(ctx, officiating, sections[name], division.ago(12))
    transfers.retire(ctx, retired, division.ago(45), "Superannuation")
    promote(ctx, officiating, division.ago(4), Grade.SALP, Grade.LPG, officiating=True)
    for code in (*geography.LOBBIES, *geography.STATION_UNITS):
        lobby = find_lobby(ctx, code)
        named = lobby_settings.details_of(lobby)._replace(name=ctx.railway.network.names[code])
        lobby_settings.set_lobby(ctx, lobby, named)
    # NLP stays open, so that its home page shows the reminder.
    lobby_settings.close_opening(ctx, find_lobby(ctx, "AMG"))


@change
def _propose(ctx: Context, division: Division) -> int:
    """Makes three proposals, and returns the number of the one that is to be refused."""
    network = ctx.railway.network
    ghat = network.sections[_GHAT_SECTION]
    plain = network.sections[_PLAIN_SECTION]
    grounds = "Worked it from NLP on loan; extract of that lobby's register seen"
    proposals.open_with(ctx, find_person(ctx, "AMG1901"), {plain: division.ago(30)}, grounds)
    steep = part_of(network, ghat, "DVK", "BSG")
    reason = "Stalled twice on the rising gradient at Meghtal"
    proposals.propose_extra_trips(ctx, division.person("back_and_relearnt", 0, ctx), ghat, steep, 2, reason)
    person = division.person("promoted_last_year", 0, ctx)
    reason = "Unsure of the yard at Harivan"
    return proposals.propose_extra_trips(ctx, person, plain, plain.path, 1, reason).id
