"""Real server processes on one database: busy, short of disk, and killed."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta

import pytest
from sqlalchemy import func, select

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.reading import Choices
from crewtrack.services.upkeep.verifying import verify
from crewtrack.store.models.road import RunRow
from tests.support.filled import tamper
from tests.support.servers import Visitor, servers
from tests.support.world import World

SAVED = "The run is recorded."
FIRST_DAY = date(2024, 1, 1)
A_RUN = {"duty": "spare", "start": "PLA", "end": "PLC", "day": "01.01.2026", "train": "1"}


def run_form(visitor, server, crew_id, number):
    """The address and contents of a form for a run whose train number tells it from all others."""
    path = f"/crew/{crew_id}/runs/new"
    run = {"duty": "learning", "start": "PLA", "end": "PLC", "day": FIRST_DAY + timedelta(number)}
    return path, visitor.form(server, path) | run | {"train": f"{crew_id}-{number}"}


def trains_on_record(world):
    world.ctx.start_afresh()
    return sorted(world.ctx.db.scalars(select(RunRow.train).where(RunRow.train.is_not(None))))


@pytest.mark.databases
def test_twenty_users_writing_during_a_large_import_see_no_error_and_lose_no_write(world, tmp_path):
    crew_ids = [world.hire(f"LAB{1000 + number}").crew_id for number in range(60)]
    names = [world.user("lobby_supervisor", name=f"user{number}").name for number in range(21)]
    days = [FIRST_DAY + timedelta(10 + number) for number in range(500)]
    rows = [f"{crew_id},PLA,PLC,{day} 08:00,working" for crew_id in crew_ids for day in days]
    file = tmp_path / "trips.csv"
    file.write_text("\n".join(["crew_id,from,to,departure,duty", *rows]))
    sending, working, pages_read = threading.Barrier(21), [], []

    def work(number):
        visitor, here, there = visitors[number], both[number % 2], both[1 - number % 2]
        forms = [run_form(visitor, here, crew_ids[number], run) for run in range(2)]
        sending.wait(120)
        return [visitor.open(here, *forms[0]), visitor.open(there, *forms[1])]

    def once_the_import_is_writing(*_progress):
        if world.ctx.turn and world.ctx.turn.audited and not working:
            working.extend(pool.submit(work, number) for number in range(20))
            sending.wait(120)
            pages_read.extend(visitors[20].open(server, "/audit").status for server in both)
            assert not any(user.done() for user in working)

    with servers(2) as both, ThreadPoolExecutor(20) as pool:
        visitors = list(pool.map(lambda name: Visitor(both[0], name), names))
        summary = import_file(
            world.ctx, file, Order("trips.csv", Choices("trips")), once_the_import_is_writing
        )
        answers = [answer for user in working for answer in user.result()]

    assert [answer.status for answer in answers] == [200] * 40
    assert [answer.text for answer in answers if SAVED not in answer.text] == []
    assert pages_read == [200, 200]
    assert trains_on_record(world) == [f"{crew_id}-{run}" for crew_id in crew_ids[:20] for run in range(2)]
    assert world.ctx.db.scalar(select(func.count(RunRow.id))) == summary.new + 40 == 30_040
    assert verify(world.ctx).is_sound


@pytest.mark.databases
def test_form_sent_twice_at_once_makes_one_record(world, app, client_for):
    world.hire()
    first, second, path = client_for("lobby_supervisor"), app.test_client(), "/crew/LAB1001/runs/new"
    form = first.hidden_fields(path) | A_RUN
    cookie = first.get_cookie(app.config["SESSION_COOKIE_NAME"])
    second.set_cookie(cookie.key, cookie.value)
    with ThreadPoolExecutor(2) as pool:
        pages = pool.map(lambda one: one.post(path, data=form, follow_redirects=True).text, (first, second))
    told = sorted((SAVED in page, "had already been saved" in page) for page in pages)
    assert told == [(False, True), (True, False)]
    assert trains_on_record(world) == ["1"]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can limit a running process's files")
@pytest.mark.databases("sqlite")
def test_full_disk_loses_nothing_that_was_acknowledged(world):
    import resource

    world.hire()
    name = world.user("lobby_supervisor").name
    used = max(file.stat().st_size for file in world.installation.home.glob("*-wal"))
    with servers() as (server,):
        visitor, acknowledged = Visitor(server, name), []
        unlimited = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (used + 200_000, unlimited[1]))
        for number in range(100):
            path, form = run_form(visitor, server, "LAB1001", number)
            answer = visitor.open(server, path, form)
            if SAVED not in answer.text:
                break
            acknowledged.append(form["train"])
        assert acknowledged
        assert "Check that the disk has room" in answer.text
        assert form["train"] in answer.text  # what was typed is kept
        assert visitor.open(server, "/audit").status == 200
        assert trains_on_record(world) == sorted(acknowledged)

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, unlimited)
        assert SAVED in visitor.open(server, path, form).text
        server.process.kill()
    assert trains_on_record(world) == sorted([*acknowledged, form["train"]])
    assert verify(world.ctx).is_sound


@pytest.mark.databases("postgresql")
def test_postgresql_reporting_a_full_disk_at_commit_acknowledges_nothing(world, client_for):
    world.hire()
    client, path = client_for("lobby_supervisor"), "/crew/LAB1001/runs/new"
    form = client.hidden_fields(path) | A_RUN
    world.ctx.start_afresh()
    tamper(
        world.installation,
        "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$",
        "CREATE CONSTRAINT TRIGGER no_room AFTER INSERT ON runs INITIALLY DEFERRED "
        "FOR EACH ROW EXECUTE FUNCTION no_room()",
    )
    assert "Check that the disk has room" in client.post(path, data=form, follow_redirects=True).text
    tamper(world.installation, "DROP TRIGGER no_room ON runs")
    assert trains_on_record(world) == []
    assert SAVED in client.post(path, data=form, follow_redirects=True).text
    assert trains_on_record(world) == ["1"]


@pytest.mark.databases
def test_processes_started_together_on_an_empty_database_agree_on_tables_and_key(
    blank, database, monkeypatch
):
    empty = blank(database)
    monkeypatch.setenv("CREWTRACK_HOME", str(empty.home))
    monkeypatch.setenv("CREWTRACK_DATABASE_URL", empty.database_url or "")
    with servers(2) as both, closing(World(empty)) as world:
        visitor = Visitor(both[0], world.user("admin").name)
        assert ["Added a user" in visitor.open(server, "/audit").text for server in both] == [True, True]
        both[0].process.terminate()
        assert both[0].process.wait(120) == 0
