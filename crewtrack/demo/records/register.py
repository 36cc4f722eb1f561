"""Some notices given and some not, a breach explained, and this month's due list as issued."""

from crewtrack.demo.division import Division
from crewtrack.demo.geography import LOBBIES, STATION_UNITS
from crewtrack.rules.due_list import Letterhead
from crewtrack.services.registers._letterhead import save_letterhead
from crewtrack.services.registers.breach_notes import annotate
from crewtrack.services.registers.breaches import fetch_breaches, select_breaches
from crewtrack.services.registers.due_lists import freeze_due_list
from crewtrack.services.registers.register import give_notice, lobby_notices
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person

_LETTERHEAD = Letterhead("Made-up Railway", "Amalgarh Division", "काल्पनिक रेलवे", "अमलगढ़ मंडल")
_NOTE = "Booked in haste when the rostered pilot reported sick. Counselled; road learning is being arranged."


def add(division: Division) -> None:
    today = division.today
    with division.acting_as("supervisor") as ctx:
        for code in (*LOBBIES, *STATION_UNITS):
            save_letterhead(ctx, find_lobby(ctx, code), _LETTERHEAD)
        lobby = find_lobby(ctx, LOBBIES[0])
        for lapse in lobby_notices(ctx, lobby, today)[::2]:
            person = find_person(ctx, lapse.member.crew_id)
            give_notice(ctx, person, lapse.section, min(lapse.notice_by, today))
        for reported in fetch_breaches(ctx, lobby, select_breaches(ctx, lobby, today))[:1]:
            annotate(ctx, lobby, reported.breach.run.id, _NOTE)
        freeze_due_list(ctx, lobby, today.replace(day=1))
