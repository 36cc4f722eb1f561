"""The due list in each of its formats."""

import io
import json
from collections.abc import Iterator, Sequence
from datetime import date
from typing import cast

from crewtrack.documents.due_list_pdf import due_list_pdf
from crewtrack.documents.long_pdf import Progress
from crewtrack.documents.spreadsheets import Sheet, Value, write_csv, write_xlsx
from crewtrack.documents.wording import MADE_UP, due_list_title, part_titles, show_issue, show_runs_until
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import DueList, PersonDue
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Term

FORMATS = ("pdf", "xlsx", "csv", "json")

# The name for scripts, which the CSV bears, and the heading for people.
_PERSON = {"crew_id": N_("Crew ID"), "name": N_("Name"), "grade": N_("Grade")}
_PORTION = {
    **_PERSON,
    "section": N_("Section"),
    "from": N_("From"),
    "to": N_("To"),
    "state": N_("State"),
    "last_run": N_("Last run"),
    "valid_until": N_("Valid until"),
    "owed_up": N_("Runs UP"),
    "owed_down": N_("Runs DOWN"),
    "night_up": N_("Night UP"),
    "night_down": N_("Night DOWN"),
    "lines_owed": N_("Lines owed"),
    "rule": N_("Rule"),
    "reason": N_("Reason"),
}
_CERTIFICATE = {**_PERSON, "number": N_("Number"), "valid_until": N_("Valid until"), "reason": N_("Reason")}

_SUMMARY = {**_PERSON, "needs": N_("What is due"), "in_hand": N_("Booked or away"), "tests": N_("Tests")}
_COLUMNS = {
    "certificates": _CERTIFICATE,
    "unrostered": _PERSON,
    "summary": _SUMMARY,
    "coming": {**_PERSON, "date": N_("Date"), **_PORTION},
}

Record = dict[str, Value]


def write_due_list(
    due: DueList,
    file_format: str,
    *,
    made_up: bool = False,
    progress: Progress | None = None,
    with_annex: bool = False,
) -> bytes:
    """The list as a file. Only the PDF leaves out the detail of each portion, unless `with_annex` is set."""
    if file_format == "pdf":
        return due_list_pdf(due, made_up=made_up, progress=progress, with_annex=with_annex)
    if file_format == "json":
        return json.dumps(as_data(due), ensure_ascii=False, indent=2).encode() + b"\n"
    file = io.BytesIO()
    if file_format == "xlsx":
        write_xlsx(file, [_sheet(due, part, made_up) for part in (*part_titles(due), "summary")])
    else:
        columns = ["part", *(_PORTION | _CERTIFICATE), "date"]
        records = ({"part": part, **record} for part in part_titles(due) for record in _records(due, part))
        write_csv(file, columns, ([record.get(column) for column in columns] for record in records))
    return file.getvalue()


def file_name(lobby: str, month: date, file_format: str) -> str:
    return f"due-list-{lobby}-{month:%Y-%m}.{file_format}"


def as_data(due: DueList) -> dict[str, object]:
    """The list as its JSON has it."""
    data: dict[str, object] = {
        "lobby": due.lobby,
        "month": due.month.isoformat()[:7],
        "on": due.on.isoformat(),
        "owed": [row for standing in due.owed for row in standing.rows()],
        "declarations": [row for standing in due.declarations for row in standing.rows()],
        "expiring": [row for standing in due.expiring for row in standing.rows()],
        "certificates": [
            {
                "crew_id": member.crew_id,
                "number": number,
                "valid_until": valid_until and valid_until.isoformat(),
                "reason": reason,
            }
            for member, number, valid_until, reason in due.certificates
        ],
        "summary": [{"crew_id": line.member.crew_id} | _said(line) for line in due.summary],
        "unrostered": [{"crew_id": member.crew_id} for member in due.unrostered],
        "runs_until": due.runs_until and due.runs_until.isoformat(),
        "coming": [
            row | {"date": standing.on.isoformat()} for standing in due.coming for row in standing.rows()
        ],
        "breaches": [
            {
                "crew_id": member.crew_id,
                "date": day.isoformat(),
                "from": start,
                "to": end,
                "road_not_current": is_of_the_road,
            }
            for member, day, start, end, is_of_the_road in due.breaches
        ],
        "moves": [
            {
                "crew_id": member.crew_id,
                "date": after.since.isoformat(),
                "in_lobby": after.is_here,
                "grade": after.grade.value,
            }
            for member, _before, after in due.moves
        ],
        "railway": due.letterhead.railway,
        "division": due.letterhead.division,
    }
    if due.issue:
        data["issue"] = {"number": due.issue.number, "frozen_on": due.issue.frozen_on.isoformat()}
    return data


def _sheet(due: DueList, part: str, made_up: bool) -> Sheet:
    columns = _COLUMNS.get(part, _PORTION)
    as_on = _("Lobby %(lobby)s, as on %(day)s", lobby=due.lobby, day=show_date(due.on))
    titles = [
        f"{due_list_title(due)} · {show_issue(due)}" if due.issue else due_list_title(due),
        f"{as_on}. {show_runs_until(due.runs_until)}" if due.is_about_roads else as_on,
        *([_(MADE_UP)] if made_up else []),
    ]
    rows = (
        [value.label if isinstance(value := record[column], Term) else value for column in columns]
        for record in _records(due, part)
    )
    return Sheet(
        _("Summary") if part == "summary" else _(part_titles(due)[part]),
        [_(heading) for heading in columns.values()],
        rows,
        titles,
        2,
    )


def _records(due: DueList, part: str) -> Iterator[Record]:
    if part == "summary":
        return ({**_person(line.member), **_said(line)} for line in due.summary)
    if part == "unrostered":
        return map(_person, due.unrostered)
    if part != "certificates":
        return _portion_records(getattr(due, part), is_dated=part == "coming")
    return (
        {**_person(member), "number": number, "valid_until": valid_until, "reason": reason}
        for member, number, valid_until, reason in due.certificates
    )


def _portion_records(standings: Sequence[Standing], is_dated: bool) -> Iterator[Record]:
    for standing in standings:
        for row, portion in zip(standing.rows(), standing.portions, strict=True):
            verdict = portion.verdict
            yield {
                **cast(Record, row),
                **_person(standing.member),
                "date": standing.on if is_dated else None,
                "state": verdict.state,
                "last_run": verdict.last_run,
                "valid_until": verdict.valid_until,
                "lines_owed": "; ".join(verdict.debt.lines),
            }


def _person(member: Member) -> Record:
    return {"crew_id": member.crew_id, "name": member.name, "grade": member.grade}


def _said(line: PersonDue) -> dict[str, str]:
    return {"needs": line.needs, "in_hand": line.in_hand, "tests": line.tests}
