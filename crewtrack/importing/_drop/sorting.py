"""Works out what each file of a drop holds, and which lobby the files are about."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePath

from crewtrack.errors import Invalid
from crewtrack.importing import gtfs
from crewtrack.importing._drop.values import Drop, Upload
from crewtrack.importing._guessing import Guess, guess_kind
from crewtrack.importing.rows.headings import ROWS_SEARCHED, HeadingFinder, is_heading
from crewtrack.importing.rows.kinds import CREW, KINDS, SECTIONS, TIMETABLE
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.sheet import Row, plain
from crewtrack.importing.uploads import kept_file
from crewtrack.services.context import Context
from crewtrack.services.files.first_run import has_staff
from crewtrack.store.station_list import places

LEFT_OUT = "none"
"""As the answer to what a file holds."""

_LOBBY_IN_TITLE = re.compile(r"\b([A-Z]{1,5})(?= LOBBY\b)|\bLOBBY\W+([A-Z]{1,5})\b")
_LOBBY_IN_CREW_ID = re.compile(r"([A-Z]{1,5})@*\d{4}")


@dataclass
class OpenedFile:
    """A file with the first rows of each of its sheets. It has none if it cannot be read as a table."""

    number: int
    upload: Upload
    is_feed: bool
    tops: dict[str, list[Row]] = field(default_factory=dict)


@dataclass
class Bundle:
    """The sheets of one file that hold the same thing."""

    key: str
    file: OpenedFile
    sheets: list[str]
    guess: Guess
    kinds: tuple[str, ...]
    """As the user has said, or else as guessed."""
    is_whole_file: bool

    @property
    def name(self) -> str:
        name = self.file.upload.name
        return name if self.is_whole_file else f"{name} ({', '.join(self.sheets)})"

    @property
    def tops(self) -> list[list[Row]]:
        return [self.file.tops[sheet] for sheet in self.sheets]


def open_files(ctx: Context, drop: Drop) -> list[OpenedFile]:
    files = []
    for number, upload in enumerate(drop.uploads):
        path = kept_file(ctx.installation, upload.kept_as)
        file = OpenedFile(number, upload, gtfs.is_feed(path))
        files.append(file)
        if not file.is_feed:
            with suppress(Invalid):  # importing it will say why it cannot be read
                table = Table(path, is_heading, drop.answers.get(f"encoding:{number}", ""))
                with closing(table.sheets()) as sheets:
                    tops = {sheet.name: list(islice(sheet.rows, ROWS_SEARCHED)) for sheet in sheets}
                file.tops = {name: top for name, top in tops.items() if any(map(any, top))}
    return files


def bundles_of(ctx: Context, drop: Drop, files: Sequence[OpenedFile]) -> list[Bundle]:
    """A register is known by its sections' names, so ask again once the drop's own sections are in."""
    finder = HeadingFinder({}, list(ctx.railway.network.sections), has_lobby=True)
    is_staff_at_hand = has_staff(ctx)
    bundles = [bundle for file in files for bundle in _bundles(drop, file, finder, is_staff_at_hand)]
    if not is_staff_at_hand and any(bundle.kinds == (CREW.name,) for bundle in bundles):
        return [bundle for file in files for bundle in _bundles(drop, file, finder, is_staff_at_hand=True)]
    return bundles


def kinds_without_lobby(bundles: Sequence[Bundle]) -> set[str]:
    """Which of sections and staff come in a file that does not say whose they are."""
    finder = HeadingFinder({}, ())
    kinds = set()
    for bundle in bundles:
        for kind, column in ((SECTIONS, "lobbies"), (CREW, "lobby")):
            layouts = (finder.find(kind, top) for top in bundle.tops if kind.name in bundle.kinds)
            if any(column not in layout.places and not layout.is_cms for layout in layouts):
                kinds.add(kind.name)
    return kinds


def lobby_in_titles(bundles: Sequence[Bundle], lobbies: Collection[str]) -> str:
    """The lobby that titles such as "STAFF OF BPL LOBBY" name most often; empty if they name none."""
    titles = (plain(title) for bundle in bundles for title in bundle.guess.titles)
    named = ("".join(codes) for title in titles for codes in _LOBBY_IN_TITLE.findall(title))
    return _commonest([code for code in named if code in lobbies or code in places()])


def lobby_in_crew_ids(bundles: Sequence[Bundle]) -> str:
    """The letters that most crew IDs begin with; empty if there are no such IDs."""
    cells = (cell for bundle in bundles for top in bundle.tops for row in top for cell in row)
    crew_ids = (_LOBBY_IN_CREW_ID.fullmatch(plain(cell)) for cell in cells)
    return _commonest([crew_id[1] for crew_id in crew_ids if crew_id])


def _commonest(codes: Sequence[str]) -> str:
    return Counter(codes).most_common(1)[0][0] if codes else ""


def _bundles(drop: Drop, file: OpenedFile, finder: HeadingFinder, is_staff_at_hand: bool) -> list[Bundle]:
    guesses = {sheet: _guess(drop, file, sheet, finder, is_staff_at_hand) for sheet in file.tops}
    alike = defaultdict(list)
    for sheet, guess in guesses.items():
        # Sheets that fit no kind go together, so that they are asked about once.
        alike[guess.kinds if guess.fits else ()].append(sheet)
    bundles = []
    for sheets in alike.values() or [[]]:
        guess = guesses[sheets[0]] if sheets else Guess((TIMETABLE.name if file.is_feed else "",), True)
        key = f"{file.number}-{list(file.tops).index(sheets[0]) if sheets else 0}"
        is_stray = not guess.fits and len(alike) > 1  # such as a sheet of notes beside the lists
        said = drop.answers.get(f"kind:{key}", LEFT_OUT if is_stray else "")
        kinds = tuple(said.split("+")) if said else guess.kinds
        bundles.append(Bundle(key, file, sheets, guess, kinds, is_whole_file=len(alike) < 2))
    return bundles


def _guess(drop: Drop, file: OpenedFile, sheet: str, finder: HeadingFinder, is_staff_at_hand: bool) -> Guess:
    top = file.tops[sheet]
    guess = guess_kind(finder, top, [sheet, PurePath(file.upload.name).stem], is_staff_at_hand)
    expected = KINDS.get(drop.expected_kind)
    if expected and not (guess.is_sure or expected.name in guess.kinds):
        fits = finder.find(expected, top).fits
        if fits or not guess.fits:
            return guess._replace(kinds=(expected.name,), fits=fits)
    return guess
