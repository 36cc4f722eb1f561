"""A lobby's routine in few words: files in, answers out."""

from datetime import timedelta

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.reading import Choices
from crewtrack.rules.editions import LAST_DAY
from crewtrack.services.desk import fitness
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.doubts.settling import settle
from crewtrack.services.entering import withdraw
from crewtrack.services.files.undoing import undo_import
from crewtrack.services.registers.breaches import fetch_breaches, select_breaches
from crewtrack.services.standing import person_standing
from crewtrack.services.upkeep.verifying import verify
from tests.support.world import TODAY

HEADINGS = {
    "sections": "section,station,territory,extra_lines,lobbies",
    "crew": "crew_id,name,grade,lobby",
    "changes": "date,kind,from,to",
    "promotions": "crew_id,date,from_grade,to_grade,officiating",
    "register": "crew_id,section,last_trip",
    "trips": "crew_id,from,to,departure,arrival,duty,train,line,via",
    "declarations": "crew_id,section,date",
    "extra-trips": "crew_id,date,from,to,trips,approved_by",
    "absences": "crew_id,from,to,kind",
    "certificates": "crew_id,number,tested_on",
    "tests": "crew_id,test,due_date,tested_on",
}


def ago(days):
    return TODAY - timedelta(days)


def section(name, *stations, lobby="LAB"):
    return [f"{name},{station}" + "," * (2 - station.count(",")) + f",{lobby}" for station in stations]


class Lobby:
    """`World`, with LAB1001 a goods loco pilot and LAB1002 an assistant, both on PLAIN alone."""

    def __init__(self, world, folder):
        self.world, self.ctx, self._file = world, world.ctx, folder / "file.csv"
        world.hire("LAB1001", "LPG", sections=["PLAIN"], name="Pilot")
        world.hire("LAB1002", "ALP", sections=["PLAIN"], name="Assistant")

    def offer(self, kind, *rows, headings=None, ctx=None, **switches):
        self._file.write_text("\n".join([headings or HEADINGS[kind], *rows, ""]), encoding="utf-8")
        return import_file(ctx or self.ctx, self._file, Order("file.csv", Choices(kind), **switches))

    def given(self, kind, *rows, **options):
        summary = self.offer(kind, *rows, **options)
        assert summary.number, (summary.refusal, summary.problems)
        return summary

    def undo(self, summary):
        return undo_import(self.ctx, summary.number, "The wrong file")

    def withdraw(self, model, **which):
        self.ctx.start_afresh()
        row = self.ctx.db.query(model).filter_by(withdrawn_in=None, **which).order_by(model.id).first()
        withdraw(self.ctx, row, "It was wrong")

    def check(self, who, *road, on=TODAY):
        person = self.world.person(who)
        return fitness.check(self.ctx, person, self.world.path(*road) if road else None, on)

    def fit(self, who, *road, on=TODAY):
        return self.check(who, *road, on=on).fit

    def rows(self, who, *keys, on=TODAY):
        rows = person_standing(self.ctx, self.world.person(who), on).rows()
        return [tuple(row[key] for key in keys) for row in rows]

    def owed_up(self, who="LAB1002"):
        return [count for (count,) in self.rows(who, "owed_up")]

    def breaches(self, code="LAB", on=LAST_DAY):
        lobby = self.world.lobby(code)
        return fetch_breaches(self.ctx, lobby, select_breaches(self.ctx, lobby, on))

    def doubts(self):
        return lobby_doubts(self.ctx, self.world.lobby())

    def settle(self, ruling, reason="Seen on paper"):
        (doubt,) = self.doubts()
        settle(self.ctx, self.world.lobby(), doubt.kind, doubt.number, ruling, reason)

    def faults(self):
        self.ctx.start_afresh()
        return [fault for check in verify(self.ctx).checks for fault in check.faults]
