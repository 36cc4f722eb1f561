"""Finds the row of headings, and which column holds what."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from itertools import takewhile, zip_longest

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import is_void
from crewtrack.importing.rows.columns import Column, Dated, Kind
from crewtrack.importing.rows.columns_of_tests import columns_of_tests
from crewtrack.importing.rows.course_results import COURSE_RESULTS
from crewtrack.importing.rows.kinds import CREW, KINDS, REGISTER, SECTIONS, TESTS
from crewtrack.importing.tables.limits import MOST_COLUMNS
from crewtrack.importing.tables.sheet import Row, fold, one_line, plain

ROWS_SEARCHED = 60
_KNOWN = {key for kind in (*KINDS.values(), COURSE_RESULTS) for column in kind.columns for key in column.keys}
_OF_RECORDS = {
    key
    for kind in KINDS.values()
    for column in kind.columns
    if column.name in ("crew_id", "date", "departure", "duty", "last_trip")
    for key in column.keys
} - {"TYPE"}
_CMS_HEADINGS = {"SIGNONSTTN", "SIGNONSTN", "SIGNONSTATION", "SIGNONDATE", "CREWDESG", "CREWDESIGNATION"}


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    """A heading as it is compared. "Date (DD/MM/YYYY)" loses its brackets, unless it is known with them."""
    whole = fold(heading)
    return whole if whole in _KNOWN else fold(re.sub(r"[(\[][^()\[\]]*[)\]]", "", heading))


def is_heading(text: str) -> bool:
    return len(text) < 80 and _key(text) in _KNOWN


@dataclass
class Layout:
    kind: Kind
    headings: list[str]
    """The headings as the file has them, made unique."""
    places: dict[str, int] = field(default_factory=dict)
    """By column name, its position in a row."""
    doubtful: list[str] = field(default_factory=list)
    """Columns that two headings fit equally well."""
    section_places: list[int] = field(default_factory=list)
    """The positions of the sections' columns, in a register that has one for each."""
    unclear_sections: list[str] = field(default_factory=list)
    """The sections that have several columns, none of them headed as the last trip."""
    row: int = 0
    test_places: dict[str, tuple[int, int | None]] = field(default_factory=dict)
    """By test code, the positions of its due date and its day of examination."""
    has_lobby: bool = False
    """The user has named a lobby, so the file need not."""

    @property
    def is_by_ends(self) -> bool:
        """Whether this is a list of sections with a row for each section, and not for each station."""
        named = "section" in self.places or {"from", "to"} <= self.places.keys()
        return self.kind is SECTIONS and "station" not in self.places and named

    @property
    def read_places(self) -> set[int]:
        of_tests = (place for pair in self.test_places.values() for place in pair if place is not None)
        return {*self.places.values(), *self.section_places, *of_tests}

    @property
    def dated_places(self) -> set[int]:
        """The positions of the columns that are read as dates or times."""
        undated = (column.name for column in self.kind.columns if not isinstance(column.read, Dated))
        return self.read_places - {self.places[name] for name in undated if name in self.places}

    @property
    def is_cms(self) -> bool:
        return not _CMS_HEADINGS.isdisjoint(map(_key, self.headings))

    @property
    def absent(self) -> list[Column]:
        columns = self.kind.columns[:1] if self.section_places or self.test_places else self.kind.columns
        return [
            column
            for column in columns
            if self.places.keys().isdisjoint((column.name, *(column.stand_ins or ())))
        ]

    @property
    def missing(self) -> list[str]:
        names = [column.name for column in self.absent if column.required and not self.is_by_ends]
        if self.kind is CREW and "lobby" not in self.places and not (self.is_cms or self.has_lobby):
            names.append("lobby")
        return names

    @property
    def fits(self) -> bool:
        """Whether the sheet could be of this kind."""
        if self.is_by_ends:  # any list of runs has two ends as well
            return not any(_key(heading) in _OF_RECORDS for heading in self.unread)
        return not self.missing

    @property
    def merit(self) -> tuple[bool, int]:
        return not self.missing, len(self.read_places)

    @property
    def unread(self) -> list[str]:
        read = self.read_places
        return [heading for place, heading in enumerate(self.headings) if heading and place not in read]

    def heading_of(self, name: str) -> str:
        place = self.place_of(name)
        return name if place is None else self.headings[place]

    def place_of(self, name: str) -> int | None:
        """The position of a column, given its name, heading or test. It may be read from a stand-in."""
        column = next((column for column in self.kind.columns if column.name == name), None)
        for key in (name, *(column.stand_ins or ())) if column else ():
            if key in self.places:
                return self.places[key]
        if name in self.test_places:
            return self.test_places[name][0]
        return self.headings.index(name) if name and name in self.headings else None

    def check(self) -> None:
        if self.missing == ["lobby"]:
            raise Invalid(_("The file names no lobby. Say which lobby these staff belong to."), "lobby")
        if self.missing:
            message = _(
                "No column was found for: %(missing)s. The file's headings are: %(headings)s. "
                "Rename the headings, or say which column is which.",
                missing=", ".join(self.missing),
                headings=", ".join(filter(None, self.headings))[:300] or "-",
            )
            raise Invalid(message, "columns")
        if self.doubtful:
            message = _(
                "Two columns are headed '%(heading)s'. Rename one, or say which column is which.",
                heading=self.heading_of(self.doubtful[0]),
            )
            raise Invalid(message, "columns")
        if self.unclear_sections:
            message = _(
                "There are further headings under %(sections)s. Head one column of each section 'Last trip'.",
                sections=", ".join(self.unclear_sections),
            )
            raise Invalid(message)


@dataclass(frozen=True)
class HeadingFinder:
    chosen: Mapping[str, str]
    """By column name, the heading that the user says holds it; empty for none."""
    sections: Collection[str]
    has_lobby: bool = False

    def find(self, kind: Kind, top: Sequence[Row]) -> Layout:
        """The layout from the first row that has every column needed, or else from the best row."""
        best = Layout(kind, [])
        for number, row in enumerate(top, 1):
            # A title may be the one word "Section", so such a row never ends the search.
            settled = not best.missing and not (best.is_by_ends and len(best.places) < 2)
            if settled and number > best.row + 1:
                break
            candidates = [] if settled else [row]
            if number > 1:
                candidates.append(_joined(top[number - 2], row))
            for candidate in candidates:
                layout = self.match(kind, candidate, number)
                if layout.merit > best.merit or (layout.headings and not best.headings):
                    best = layout
        if best.section_places and best.row < len(top):
            _follow_subheadings(best, top[best.row])
        return best

    def guess(self, top: Sequence[Row]) -> Layout:
        """The layout that explains most headings. Staff lose a tie, because many reports name the person."""
        return self.ranked(top)[0]

    def ranked(self, top: Sequence[Row]) -> list[Layout]:
        """The sheet's layout as each kind, the likeliest first."""
        return sorted((self.find(kind, top) for kind in KINDS.values()), key=_likelihood, reverse=True)

    def match(self, kind: Kind, row: Row, number: int) -> Layout:
        written = [one_line(cell)[:100] for cell in row[:MOST_COLUMNS]]
        while written and not written[-1]:
            written.pop()
        layout = Layout(kind, _unique(written), row=number, has_lobby=self.has_lobby)
        keys = dict(enumerate(map(_key, written)))
        for name, heading in self.chosen.items():
            for place, candidate in enumerate(layout.headings):
                if heading and fold(candidate) == fold(heading) and name in (c.name for c in kind.columns):
                    layout.places[name] = place
                    keys.pop(place, None)
        for column in kind.columns:
            if column.name not in layout.places and self.chosen.get(column.name) != "":
                _place(column, keys, layout)
        if kind is SECTIONS and not layout.is_by_ends:
            layout.places.pop("remarks", None)
        if kind is REGISTER and "section" not in layout.places:
            layout.section_places = [place for place in keys if self._names_section(written[place])]
        if kind is TESTS and "test" not in layout.places:
            layout.test_places = columns_of_tests({place: written[place] for place in keys})
        return layout

    def _names_section(self, heading: str) -> bool:
        """Whether a heading names a section. A near miss counts, so that it is refused and not ignored."""
        known = [fold(name) for name in self.sections]
        if fold(heading) in known:
            return True
        ends = re.fullmatch(r"([A-Z]{1,5}) ?(?:-|/| TO ) ?([A-Z]{1,5})", plain(heading))
        stations = {word for name in self.sections for word in re.findall(r"\w+", plain(name))}
        return not is_heading(heading) and bool(
            (ends and not stations.isdisjoint(ends.groups()))
            or get_close_matches(fold(heading), known, 1, 0.8)
        )


def _likelihood(layout: Layout) -> tuple[bool, bool, int, bool]:
    explained = len(layout.read_places)
    if layout.test_places:  # a staff list may show when each medical is due
        explained = len(layout.places)
    elif layout.kind is CREW:  # and any report may show a mobile number
        explained = len(
            layout.places.keys() & {column.name for column in CREW.columns if not column.dispensable}
        )
    return layout.fits, bool(layout.fits and layout.section_places), explained, layout.kind is not CREW


def _place(column: Column, free: dict[int, str], layout: Layout) -> None:
    for key in column.keys:
        if places := [place for place, heading in free.items() if heading == key]:
            layout.places[column.name] = places[0]
            del free[places[0]]
            if len(places) > 1 and column.name != "remarks":
                layout.doubtful.append(column.name)
            return


def _follow_subheadings(layout: Layout, below: Row) -> None:
    """Picks "Last trip" where a register has that and "Due date" under each section."""
    written = [one_line(cell)[:100] for cell in below[:MOST_COLUMNS]]
    written += [""] * (len(layout.headings) - len(written))
    under = [written[place] for place in layout.section_places]
    whose = written[layout.places.get("crew_id", 0)]
    if (whose and not is_heading(whose)) or any(is_void(text) or re.search(r"\d", text) for text in under):
        return
    headings = layout.headings = [*layout.headings, *[""] * (len(written) - len(layout.headings))]
    layout.row += 1
    for position, first in enumerate(layout.section_places):
        section = headings[first]
        span = [first, *takewhile(lambda place: not headings[place], range(first + 1, len(headings)))]
        for place in span:
            headings[place] = f"{section} {written[place]}" if written[place] else ""
        last_trips = [place for place in span if _key(written[place]) in REGISTER.columns[2].keys]
        if len(last_trips) == 1:
            layout.section_places[position] = last_trips[0]
            headings[last_trips[0]] = section
        else:
            layout.unclear_sections.append(section)


def _unique(headings: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for heading in headings:
        seen[fold(heading)] += 1
        repeat = seen[fold(heading)]
        unique.append(f"{heading} ({repeat})" if heading and repeat > 1 else heading)
    return unique


def _joined(upper: Row, lower: Row) -> Row:
    """Joins headings written in two rows, such as "Departure" over "Date" and "Time"."""
    joined: Row = []
    group = ""
    for above, below in zip_longest(map(one_line, upper[:MOST_COLUMNS]), map(one_line, lower), fillvalue=""):
        group = above or group
        both = f"{group} {below}"
        joined.append(both if below and is_heading(both) else below or above)
    return joined
