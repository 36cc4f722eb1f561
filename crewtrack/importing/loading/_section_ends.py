"""The stations of a section that a file gives by its ends, such as "BPL-UJN, Bhopal, Ujjain"."""

import re
from collections.abc import Sequence

from crewtrack.i18n import _
from crewtrack.importing.rows.report import Report
from crewtrack.importing.tables.sheet import fold, plain
from crewtrack.rules import atlas
from crewtrack.rules._renamed_stations import present_code
from crewtrack.rules.network import Network
from crewtrack.rules.terms import Territory
from crewtrack.services.network.stops import Stop
from crewtrack.services.network.surveying import stop_named
from crewtrack.store.station_list import places

_USUAL_CODE_LENGTH = 4
_CODES_IN_NAME = re.compile(r"([A-Z]{1,5})(?: ?(?:-|/| TO ) ?([A-Z]{1,5})\b)+")
_TWO_CODES = re.compile(r"\b([A-Z]{1,5})(?: ?- ?| TO | AND )([A-Z]{1,5})\b")
_TERRITORIES = {Territory.GHAT: r"GHAT\b|घाट", Territory.AUTOMATIC: r"AUTO(?:MATIC)?\b"}
_DENIAL = re.compile(r"\b(?:NO|NON|NOT|EXCEPT|PROPOSED)\b")
_BEARS_ON_TRIPS = re.compile(r"GHAT|घाट|AUTO|LINE")


def stops_named(network: Network, section: str, typed: Sequence[str]) -> list[Stop]:
    """The stations that the file means. An end written as a name takes its code from the section's name."""
    stops = [stop_named(network, text) for text in typed]
    codes = _CODES_IN_NAME.match(plain(section))
    if not codes:
        return stops
    first, last = (stop_named(network, code) for code in codes.groups())
    if _is_same(stops[0], last) or _is_same(stops[-1], first):  # the name runs the other way
        first, last = last, first
    for place, in_name in ((0, first), (-1, last)):
        if _gives_way(network, typed[place], stops[place], in_name):
            is_named = in_name.name or in_name.code in network.names
            stops[place] = in_name if is_named else in_name._replace(name=typed[place].title())
    return stops


def with_remarks(section: str, ends: list[Stop], remark: str, report: Report) -> list[Stop]:
    """The stops with any ghat or automatic part that a remark names: "Ghat section BKA-BNI"."""
    written = plain(remark)
    territories = [kind for kind, word in _TERRITORIES.items() if re.search(rf"\b(?:{word})", written)]
    parts = [codes for codes in _TWO_CODES.findall(written) if all(code in places() for code in codes)]
    is_clear = len(ends) == 2 and len(territories) == 1 and len(parts) == 1 and not _DENIAL.search(written)
    part = _in_order(ends, parts[0]) if is_clear else []
    if not part:
        if _BEARS_ON_TRIPS.search(written):
            message = _(
                "The remark on %(section)s was not read: '%(text)s'. "
                "Enter ghats and further lines under Sections.",
                section=section,
                text=remark[:80],
            )
            report.note(message)
        return ends
    start, end = (Stop(place.code, place.name) for place in part)
    message = _(
        "%(section)s, from %(a)s to %(b)s: %(kind)s, as its remark says.",
        section=section,
        a=start.code,
        b=end.code,
        kind=territories[0].label,
    )
    report.note(message)
    before = [] if _is_same(ends[0], start) else [ends[0]]
    after = [] if _is_same(ends[1], end) else [ends[1]]
    return [*before, start._replace(territory=territories[0]), end, *after]


def _is_same(stop: Stop, other: Stop) -> bool:
    return present_code(stop.code) == present_code(other.code)


def _is_known_code(network: Network, code: str) -> bool:
    return code in network.names or code in network.aliases or code in places()


def _gives_way(network: Network, typed: str, as_typed: Stop, in_name: Stop) -> bool:
    """Whether the file wrote an end as a name, for which the section's name has the code."""
    if _is_known_code(network, typed):
        return False
    if _is_known_code(network, as_typed.code):
        return _is_known_code(network, in_name.code)
    return len(typed) > _USUAL_CODE_LENGTH or fold(in_name.name).startswith(fold(typed))


def _in_order(ends: Sequence[Stop], codes: Sequence[str]) -> list[atlas.MappedStation]:
    """Two stations in the section's direction; none unless both lie on its way."""
    if not all(stop.code in places() for stop in ends) or codes[0] == codes[1]:
        return []
    start, end = (places()[stop.code] for stop in ends)
    part = sorted((places()[code] for code in codes), key=start.km_to)
    return part if all(atlas.likeliest_stretch(place, [(start, end)]) for place in part) else []
