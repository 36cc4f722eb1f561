"""The daily backup must be this installation's own, whole and recent, or the page must say otherwise."""

import json
import os
import shutil
import time
import zipfile
from contextlib import closing
from datetime import date, timedelta

import pytest

from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep import backups, daily_backups
from crewtrack.services.upkeep._finding_backups import find_backups
from crewtrack.services.upkeep.backups import about_backup, back_up, is_whole
from crewtrack.services.upkeep.daily_backups import (
    back_up_daily,
    choose_second_folder,
    latest_backups,
    worth_keeping,
)
from crewtrack.services.upkeep.restoring import restore
from tests.support.lobby import ago
from tests.support.world import World

pytestmark = pytest.mark.databases("sqlite")
TODAYS_NAME = "daily-2026-06-15.zip"


@pytest.fixture(autouse=True)
def without_trial(request, monkeypatch):
    """The trial restore takes most of a backup's time, so only the tests that ask for `trial` have it."""
    if "trial" not in request.fixturenames:
        monkeypatch.setattr(daily_backups, "restore", lambda *_arguments: None)


@pytest.fixture
def trial():
    pass


@pytest.fixture
def drive(tmp_path, monkeypatch):
    folder = tmp_path / "drive"
    folder.mkdir()
    monkeypatch.setenv("CREWTRACK_BACKUP_COPY", str(folder))
    return folder


@pytest.fixture
def other_pc(world, tmp_path):
    """A copy of the whole data folder, with the same id: the hardest other PC to tell from this one."""
    world.close()
    world.installation.close()
    shutil.copytree(world.installation.home, tmp_path / "other")
    with closing(Installation(tmp_path / "other")) as installation, closing(World(installation)) as other:
        yield other


def staff_in_each(folder):
    return sorted(about_backup(file).staff for file in folder.iterdir())


def as_an_earlier_version_wrote_it(file):
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    label = json.loads(parts["crewtrack-backup.json"])
    parts["crewtrack-backup.json"] = json.dumps({"made_at": label["made_at"], "seal": label["seal"]})
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def spoil_the_middle(file):
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 0xFF
    file.unlink()
    file.write_bytes(content)


@pytest.mark.databases
def test_a_backup_names_its_installation_its_lobbies_and_its_staff(world):
    world.hire()
    back_up_daily(world.installation)
    (latest,) = latest_backups(world.installation)
    assert latest.about.installation == (world.installation.home / "installation-id").read_text()
    assert "LAB" in latest.about.lobbies
    assert latest.about.staff == 1
    assert not latest.is_old


def test_a_backup_that_does_not_restore_is_not_kept(world, trial, monkeypatch):
    def pack_without_the_database(draft, about, _snapshot, key):
        real_pack(draft, about, __file__, key)

    real_pack = backups._pack
    monkeypatch.setattr(backups, "_pack", pack_without_the_database)
    with pytest.raises(Unavailable, match="not a crewtrack backup, or is damaged"):
        back_up_daily(world.installation)
    assert list((world.installation.home / "backups").iterdir()) == []


def test_two_pcs_that_share_a_folder_each_keep_their_own_backup_in_it(world, other_pc, drive):
    other_pc.hire("LAB1001")
    other_pc.hire("LAB1002")
    world.hire("LAB1003")
    back_up_daily(other_pc.installation)
    assert [latest.is_old for latest in latest_backups(world.installation)] == [True, True]
    for pc in (world, other_pc, world):
        back_up_daily(pc.installation)
    assert staff_in_each(drive) == [1, 2]
    assert staff_in_each(world.installation.home / "backups") == [1]
    assert [latest.about.staff for latest in latest_backups(other_pc.installation)] == [2, 2]


def test_an_idle_copy_of_this_pc_does_not_keep_our_backup_off_the_drive(world, other_pc, drive, clock):
    world.hire()
    clock.shift(timedelta(hours=2))
    for pc in (other_pc, world, other_pc):
        back_up_daily(pc.installation)
    assert [latest.about.staff for latest in latest_backups(world.installation)] == [1, 1]


def test_thinning_deletes_our_old_backups_and_nobody_elses(world, other_pc, drive, tmp_path):
    (other_pc.installation.home / "installation-id").unlink()  # as after restoring our backup there
    back_up(other_pc.installation, tmp_path / "theirs.zip")
    back_up(world.installation, tmp_path / "ours.zip")
    as_an_earlier_version_wrote_it(tmp_path / "ours.zip")
    for days in range(1, 14):
        shutil.copy(tmp_path / "theirs.zip", drive / f"daily-{ago(days)}-theirs.zip")
        shutil.copy(tmp_path / "ours.zip", drive / f"daily-{ago(days)}.zip")
    back_up_daily(world.installation)
    assert len(list(drive.glob("*-theirs.zip"))) == 13
    assert len(list(drive.glob("daily-????-??-??.zip"))) == 8


def test_an_empty_installation_makes_no_backup_and_is_not_warned(installation, command, drive):
    back_up_daily(installation)
    assert command("backup", drive / "by hand.zip").exit_code == 2
    assert list(drive.iterdir()) == []
    assert not any(latest.is_old for latest in latest_backups(installation))


def test_an_empty_backup_is_neither_offered_nor_restored(installation, blank, drive):
    back_up(installation, drive / TODAYS_NAME)
    as_an_earlier_version_wrote_it(drive / TODAYS_NAME)
    assert find_backups(installation, [drive]) == []
    with pytest.raises(Invalid, match="backup is empty"):
        restore(blank("sqlite"), drive / TODAYS_NAME)


def test_a_damaged_backup_is_not_shown_as_good_and_is_replaced(world, drive):
    back_up_daily(world.installation)
    spoil_the_middle(drive / TODAYS_NAME)
    assert [latest.is_old for latest in latest_backups(world.installation)] == [False, True]
    back_up_daily(world.installation)
    assert is_whole(drive / TODAYS_NAME)


def test_some_other_file_with_todays_name_is_left_alone_and_not_counted(world, drive):
    (drive / TODAYS_NAME).write_text("a letter")
    (drive / "daily-2026-13-45.zip").touch()
    back_up_daily(world.installation)
    assert (drive / TODAYS_NAME).read_text() == "a letter"
    assert is_whole(latest_backups(world.installation)[1].file)


def test_backups_dated_next_year_do_not_push_out_todays(world, drive, clock):
    clock.shift(timedelta(days=365))
    back_up(world.installation, drive / "ahead.zip")
    clock.shift(timedelta(days=-365))
    for days in range(365, 400):
        shutil.copy(drive / "ahead.zip", drive / f"daily-{ago(-days)}.zip")
    clock.shift(timedelta(days=2))  # neither a Monday nor a first, which are kept anyway
    back_up_daily(world.installation)
    assert (drive / "daily-2026-06-17.zip").exists()


def test_a_backup_made_by_a_clock_that_was_ahead_does_not_count_when_its_day_comes(world, clock):
    clock.shift(timedelta(days=3))
    back_up_daily(world.installation)
    clock.shift(timedelta(days=-3))
    world.hire()
    clock.shift(timedelta(days=3))
    back_up_daily(world.installation)
    assert latest_backups(world.installation)[0].about.staff == 1


def test_a_new_pc_finds_each_backup_with_its_lobbies_and_staff(world, blank, drive, clock):
    (drive / "lobby").mkdir()
    for number, name in enumerate(("earlier version.zip", "lobby/good.zip", "damaged.zip")):
        world.hire(f"LAB100{number}")
        clock.shift(timedelta(hours=1))
        back_up(world.installation, drive / name)
    as_an_earlier_version_wrote_it(drive / "earlier version.zip")
    spoil_the_middle(drive / "damaged.zip")
    (drive / "photographs.zip").touch()
    damaged, good, earlier = find_backups(blank("sqlite"), [drive])
    assert damaged.contents is None
    assert (good.contents.staff, earlier.contents.staff) == (2, 1)
    assert "LAB" in earlier.contents.lobbies


@pytest.mark.parametrize("typed", ["backups", "{tmp}/unplugged", "{tmp}/home", "\0", "{tmp}/" + "x" * 999])
def test_a_second_folder_must_exist_outside_the_home(world, tmp_path, typed):
    with pytest.raises(Invalid):
        choose_second_folder(world.ctx, typed.format(tmp=tmp_path))
    assert len(latest_backups(world.installation)) == 1


def test_a_second_folder_set_in_the_environment_cannot_be_changed_on_the_page(world, drive, tmp_path):
    with pytest.raises(Conflict):
        choose_second_folder(world.ctx, str(tmp_path))


def test_the_daily_backup_reaches_a_drive_that_is_plugged_in_late(world, tmp_path, monkeypatch):
    monkeypatch.setenv("CREWTRACK_BACKUP_COPY", str(tmp_path / "usb"))
    with pytest.raises(Unavailable, match="not in every folder"):
        back_up_daily(world.installation)
    assert [latest.is_old for latest in latest_backups(world.installation)] == [False, True]
    (tmp_path / "usb").mkdir()
    back_up_daily(world.installation)
    assert [file.name for file in (tmp_path / "usb").iterdir()] == ["daily-2026-06-15.zip"]


def test_two_years_of_daily_backups_thin_to_days_weeks_and_months():
    kept = set()
    for back in reversed(range(730)):
        kept = worth_keeping({*kept, ago(back)})
    assert (len(kept) < 25, min(kept), {*map(ago, range(7))} <= kept) == (True, date(2025, 7, 1), True)


def test_what_a_killed_backup_left_is_cleared_but_not_one_being_made(world, clock):
    for name, age in (("killed", 2 * 86_400), ("busy", 0)):
        (place := world.installation.home / "backups" / f".crewtrack-{name}").mkdir(parents=True)
        os.utime(place, (time.time() - age,) * 2)
    back_up_daily(world.installation)
    assert [entry.name for entry in place.parent.glob(".*")] == [".crewtrack-busy"]
