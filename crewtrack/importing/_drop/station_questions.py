"""A station that no section has: the one question about it, and what its answer does."""

import json
from collections.abc import Mapping
from difflib import get_close_matches

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing._drop.values import Question
from crewtrack.importing.summary import MOST_LISTED
from crewtrack.rules import atlas
from crewtrack.rules._renamed_stations import present_code
from crewtrack.rules.routing import find_station
from crewtrack.services.context import Context
from crewtrack.services.files.file_codes import map_station
from crewtrack.services.network import surveying
from crewtrack.services.network.stops import Stop
from crewtrack.store.station_list import places

_LIKE_A_SLIP = 0.85  # BPLL for BPL, but not BPQ


def is_unknown(ctx: Context, typed: str) -> bool:
    try:
        find_station(ctx.railway.network, typed)
    except Invalid:
        return True
    return False


def station_questions(ctx: Context, answers: Mapping[str, str]) -> list[Question]:
    """A question for each of these stations that is still unknown."""
    return [_question(ctx, typed, answer) for typed, answer in answers.items() if is_unknown(ctx, typed)]


def _question(ctx: Context, typed: str, answer: str) -> Question:
    """Each answer is a JSON list: one code for a station on record, or a stretch to add this station to."""
    names = ctx.railway.network.names
    stop, gaps = surveying.gaps_for(ctx, typed)
    own = {code for gap in surveying.all_gaps(ctx) for code in (gap.start, gap.end)} or set(names)
    near = [stop.code] if stop.code in names else get_close_matches(typed, sorted(names), n=3)
    options = [("", _("Leave these rows out"))]
    options += [_same_as(code, names[code]) for code in near]
    if stop.code not in names:
        options += [_inside(gap) for gap in gaps[:MOST_LISTED]]
    options += [_same_as(code, names[code]) for code in sorted(own - set(near))[:MOST_LISTED]]
    station = f"{typed} ({stop.name})" if stop.name else typed
    return Question(
        f"station:{typed}",
        _("Where is the station %(station)s?", station=station),
        answer if answer in dict(options) else "",
        options,
        hint=_("The answer is remembered for later files."),
        likely="" if answer else _likely(ctx, typed, stop, gaps),
    )


def apply_answer(ctx: Context, typed: str, answer: str) -> None:
    meant = json.loads(answer)
    if len(meant) == 1:
        map_station(ctx, typed, meant[0])
    else:
        surveying.add_by_name(ctx, typed, surveying.Gap(*meant))


def _same_as(code: str, name: str) -> tuple[str, str]:
    station = code if name == code else f"{code} ({name})"
    return json.dumps([code]), _("It is another name for %(station)s", station=station)


def _inside(gap: surveying.Gap) -> tuple[str, str]:
    label = _("On %(section)s, between %(a)s and %(b)s", section=gap.section, a=gap.start, b=gap.end)
    return json.dumps(gap), label


def _likely(ctx: Context, typed: str, stop: Stop, gaps: list[surveying.Gap]) -> str:
    """An answer is proposed only on good grounds, because a wrong one would credit a road not travelled."""
    names = ctx.railway.network.names
    if stop.code in names:
        return json.dumps([stop.code])
    if stop.code not in places():
        slips = get_close_matches(typed, sorted(names), n=2, cutoff=_LIKE_A_SLIP)
        return json.dumps(slips) if len(slips) == 1 else ""
    if len(gaps) == 1:
        on_the_line = atlas.stations_along(places(), [gaps[0].start, gaps[0].end])
        if present_code(stop.code) in map(present_code, on_the_line):
            return json.dumps(gaps[0])
    return ""
