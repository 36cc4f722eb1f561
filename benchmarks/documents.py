"""The due-list PDF beside the same portions as one plain WeasyPrint table."""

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
SECTIONS = ["AMG-BLP", "AMG-CHK", "AMG-DVG", "BLP-CHK", "CHK-DVG"]
TRACKS = [Track(), Track(), Track(), Track(Territory.GHAT), Track(Territory.AUTOMATIC, ("3RD",))]


def made_up_list(staff: int) -> DueList:
    """A lobby of five sections in which everyone is listed, with something due on one to five of them.

    Four in five of those sections have trips owed, which is the kind that costs most to print.
    """
    chance = random.Random(staff)
    standings = []
    for number in range(1, staff + 1):
        due = chance.sample(SECTIONS, chance.randint(1, len(SECTIONS)))
        portions = tuple(_portion(section, section in due, chance) for section in SECTIONS)
        member = Member(number, f"AMG{number:04}", chance.choice(NAMES), Grade.LPG, "AMG")
        standings.append(Standing(member, DAY, portions))
    return draw_up("AMG", DAY, DAY, standings, STATIONS)


def _portion(section: str, is_due: bool, chance: random.Random) -> Portion:
    lapsed = [chance.randint(100, 900) for _time in range(3)]
    days_away = chance.choice([None, *lapsed, chance.randint(50, 85)]) if is_due else 5
    knowledge = Knowledge(DAY - timedelta(days_away) if days_away else None)
    start, end = chance.sample(list(STATIONS), 2)
    return Portion(section, start, end, judge(knowledge, chance.choice(TRACKS), DAY, Settings()))


def plain_table(due: DueList) -> bytes:
    """The baseline: a row of eight columns for each portion that is due."""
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


def _cost(write: Callable[[DueList], bytes], staff: int) -> Cost:
    return cost(partial(write, made_up_list(staff)))


def main() -> None:
    print("\nThe due list as PDF")
    for staff in (100, 1_000):
        ours = apart(_cost, due_list_pdf, staff)
        plain = apart(_cost, plain_table, staff)
        work = f"{staff:,} staff, with {made_up_list(staff).row_count:,} portions due"
        report(work, ours, f"one plain table {plain}; {ours.seconds / plain.seconds:.2f} times")
    report("1,000 staff, with the annex", apart(_cost, partial(due_list_pdf, with_annex=True), 1_000))
    report("3,000 staff", apart(_cost, due_list_pdf, 3_000))
