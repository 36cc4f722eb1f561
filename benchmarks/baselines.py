"""What bare SQLite takes for far less."""

import csv
import sqlite3
from contextlib import closing
from pathlib import Path

from benchmarks.measuring import Cost, cost, seconds


def executemany(trips: Path, database: Path) -> Cost:
    """The file's text into one indexed table: nothing parsed, checked, audited or worked out."""

    def load() -> None:
        with closing(sqlite3.connect(database)) as db, db, trips.open(newline="") as file:
            rows = csv.reader(file)
            next(rows)
            db.execute("CREATE TABLE runs (crew_id, start, end, departure, arrival, duty, line, train)")
            db.execute("CREATE INDEX by_person ON runs (crew_id, departure)")
            db.executemany("INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    return cost(load)


def latest_runs(database: Path) -> float:
    query = "SELECT crew_id, start, end, max(departure) FROM runs GROUP BY crew_id, start, end"
    with closing(sqlite3.connect(database)) as db:
        return seconds(lambda: db.execute(query).fetchall())
