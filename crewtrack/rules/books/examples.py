"""A book's worked examples, run through the same rules as real records."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

from crewtrack.errors import Invalid
from crewtrack.i18n import _, speaking
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.tables import TomlTable, parse
from crewtrack.rules.certificates.issuing import first_expiry
from crewtrack.rules.certificates.schemes import SchemeBook, SchemeEdition, edition_on
from crewtrack.rules.dates import add_months, to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Declaration, Event, ExtraOrder, History, OpeningEntry, Promotion, Run
from crewtrack.rules.network import Network, Path, Section, Stretch, Track
from crewtrack.rules.railway import LineChange, Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.settings import Settings
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import ChangeKind, Duty, Territory
from crewtrack.rules.verdicts import portions

_HOURS = {"learning_trip": (8, 12), "night_learning_trip": (1, 4)}  # when its UP and DOWN runs leave
_EVENTS = ("opening_entry", "working_run", *_HOURS, "declaration", "extra_trip", "promotion", *ChangeKind)
_OF_A_ROAD = ("state", "valid_until", "owed_up", "owed_down", "night_up", "night_down", "lines_owed", "rule")
_ADDED_LINE = "3RD"


def check_examples(book: RuleBook | SchemeBook) -> int:
    """Runs the book's examples, and returns how many there are. The first that fails refuses the book."""
    whole = parse(book.text)
    examples = whole.tables("example")
    if not examples:
        raise whole.fault("example", _("This value is missing."))
    for example in examples:
        example.place += f' ("{example.text("says")}")'
        if isinstance(book, RuleBook):
            answers = [_road_answer(book, example)]
        else:
            answers = _scheme_answers(book, example)
        faults = [_fault_in(example, answer) for answer in answers]
        if faults[0] and all(faults):
            raise faults[0]
    return len(examples)


def _fault_in(example: TomlTable, answer: Mapping[str, object]) -> Invalid | None:
    """The first place where the example's verdict differs from the book's answer, if any."""
    expected = example.table("verdict").allowing(*answer)
    if not expected.values:
        return expected.fault("", _("This value is missing."))
    for key, value in expected.values.items():
        if str(value) != str(answer[key]):
            cause = _(
                "The example says %(said)s, but the book gives %(given)s.", said=value, given=answer[key]
            )
            return expected.fault(key, cause)
    return None


def _road_answer(book: RuleBook, example: TomlTable) -> Mapping[str, object]:
    """The verdict that the book gives for the example, on one stretch and under the standard settings."""
    example.allowing("says", "grade", "territory", "history", "on", "verdict")
    grade = example.word("grade", list(Grade))
    on = example.day("on")
    stretch = Stretch(0, "A", "B", Track(example.word("territory", list(Territory))))
    network = Network([stretch], {"A": "A", "B": "B"})
    history = History(grade)
    changes = list[LineChange]()
    for record in example.tables("history"):
        history = _with_record(history, changes, record, network)
    railway = Railway(network, changes, Settings(book=book))
    memory = as_on(replay(history, railway, on).memory, on, railway)
    found = portions(memory, Section("A-B", network.path(["A", "B"])), on, railway)
    with speaking("en"):
        (row,) = Standing(Member(0, "", "", grade, ""), on, tuple(found)).rows()
    return {key: row[key] for key in _OF_A_ROAD}


def _with_record(history: History, changes: list[LineChange], record: TomlTable, network: Network) -> History:
    record.allowing("on", "event", "times", "to")
    kind = record.word("event", _EVENTS)
    up = network.path(["A", "B"])
    down = network.path(["B", "A"])
    events = list(history.events)
    runs = list(history.runs)
    for later in range(record.number("times", 1, 30) if "times" in record else 1):
        day = record.day("on") + timedelta(later)
        if isinstance(kind, ChangeKind):
            changes.append(LineChange(day, kind, up, _ADDED_LINE if kind is ChangeKind.NEW_LINE else None))
        elif kind == "working_run":
            runs.append(_run(day, 8, Duty.WORKING, up))
        elif kind in _HOURS:
            runs += [
                _run(day, hour, Duty.LEARNING, way)
                for hour, way in zip(_HOURS[kind], (up, down), strict=True)
            ]
        elif kind == "promotion":
            events.append(Promotion(day, history.grade_on(day), record.word("to", list(Grade))))
        else:
            made: dict[str, Event] = {
                "opening_entry": OpeningEntry(day, up),
                "declaration": Declaration(day, up),
                "extra_trip": ExtraOrder(day, up, 1),
            }
            events.append(made[kind])
    return replace(history, events=events, runs=runs)


def _run(day: date, hour: int, duty: Duty, path: Path) -> Run:
    departs = to_minute(day) + 60 * hour
    return Run(departs, departs + 90, duty, path)


def _scheme_answers(scheme: SchemeBook, example: TomlTable) -> list[Mapping[str, object]]:
    """What the scheme says of the example's certificate, on the day of its test and on the day of its expiry.

    An example may give either. So a later slip does not spoil an example that was right when it was written.
    """
    example.allowing("says", "grade", "tested_on", "verdict")
    grade = example.word("grade", list(Grade))
    tested_on = example.day("tested_on")
    try:
        expiry = first_expiry(scheme, tested_on, None, tested_on)
    except Invalid as refusal:
        raise example.fault("tested_on", refusal.message) from None
    return [_extension_terms(edition_on(scheme, day), grade, expiry) for day in (tested_on, expiry)]


def _extension_terms(edition: SchemeEdition, grade: Grade, expiry: date) -> Mapping[str, object]:
    chain = edition.chains.get(grade)
    return {
        "valid_until": expiry,
        "extendable_until": add_months(expiry, edition.extension_months) if chain else expiry,
        "signers": [role.value for role in (*chain.examiners, chain.countersigner)] if chain else [],
    }
