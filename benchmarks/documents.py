"""The due-list PDF beside the same rows as one plain WeasyPrint table."""

import random
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from html import escape

from benchmarks.measuring import Cost, apart, cost, report
from crewtrack.documents.due_list_pdf import due_list_pdf
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import DueList, draw_up
from crewtrack.rules.grades import Grade
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.network import Track
from crewtrack.rules.settings import Settings
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Territory
from crewtrack.rules.verdicts import Portion, judge

DAY = date(2026, 6, 1)
NAMES = ["Asha Verma", "रमेश कुमार यादव", "Imran Qureshi", "सुनीता बाई मीणा", "Joseph D'Souza"]
STATIONS = {"AMG": "Amargarh Junction", "BLP": "Belapur Road", "CHK": "Chandrakot", "DVG": "Devgaon"}
TRACKS = [Track(), Track(), Track(), Track(Territory.GHAT), Track(Territory.AUTOMATIC, ("3RD",))]


def made_up_list(rows: int) -> DueList:
    """One to five rows a person. Four in five are owed, which is the kind that costs most to print."""
    chance = random.Random(rows)
    standings: list[Standing] = []
    while rows:
        portions = tuple(_portion(chance) for _ in range(min(rows, chance.randint(1, 5))))
        number = len(standings) + 1
        member = Member(number, f"AMG{number:04}", chance.choice(NAMES), Grade.LPG, "AMG")
        standings.append(Standing(member, DAY, portions))
        rows -= len(portions)
    return draw_up("AMG", DAY, DAY, standings, STATIONS)


def _portion(chance: random.Random) -> Portion:
    days_away = chance.choice([None, *(chance.randint(100, 900) for _ in range(3)), chance.randint(50, 85)])
    knowledge = Knowledge(DAY - timedelta(days_away) if days_away else None)
    start, end = chance.sample(list(STATIONS), 2)
    return Portion("AMG-DVG", start, end, judge(knowledge, chance.choice(TRACKS), DAY, Settings()))


def plain_table(due: DueList) -> bytes:
    """The baseline: eight columns, with neither the reasons nor the stations' names."""
    from weasyprint import HTML

    lines = [
        (
            f"{member.crew_id} {member.name}",
            f"{section} {start}–{end}",
            verdict.state.label,
            show_date(verdict.last_run) if verdict.last_run else "",
            verdict.debt.up,
            verdict.debt.down,
            verdict.debt.nights.total,
            verdict.rule,
        )
        for member, _day, portions in [*due.owed, *due.declarations, *due.expiring]
        for section, start, end, verdict in portions
    ]
    rows = "".join(f"<tr>{''.join(f'<td>{escape(str(cell))}</td>' for cell in line)}</tr>" for line in lines)
    pdf: bytes = HTML(string=f'<table style="font: 8.5pt sans-serif">{rows}</table>').write_pdf()
    return pdf


def _cost(write: Callable[[DueList], bytes], rows: int) -> Cost:
    return cost(partial(write, made_up_list(rows)))


def main() -> None:
    print("\nThe due list as PDF")
    for rows in (300, 3_000):
        ours, plain = apart(_cost, due_list_pdf, rows), apart(_cost, plain_table, rows)
        report(f"{rows:,} rows", ours, f"one plain table {plain}; {ours.seconds / plain.seconds:.2f} times")
    report("10,000 rows", apart(_cost, due_list_pdf, 10_000))
