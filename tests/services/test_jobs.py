import os
import time
from contextlib import closing
from functools import partial

import pytest

from crewtrack.errors import Conflict, Invalid, NotFound, Unavailable
from crewtrack.i18n import language, speaking
from crewtrack.services.job_runner import Result, run
from crewtrack.services.jobs import KEPT_SECONDS, Job, Jobs

OWNER = 7


@pytest.fixture
def jobs(tmp_path):
    return Jobs(tmp_path / "jobs")


def wait_for(jobs, job_id, reached=lambda job: job.finished):
    for _attempt in range(3000):
        if reached(job := jobs.get(job_id, OWNER)):
            return job
        time.sleep(0.02)
    pytest.fail(f"still {job}")


def report(progress):
    return Result("Done.", {"language": language.get(), "process": os.getpid()}, "list.txt", b"made up")


def pause_until(signal, progress):
    progress(1, 4, "Reading")
    while not signal.exists():
        time.sleep(0.02)
    return Result(filename="signal.txt", content=signal)


def refuse(progress):
    raise Invalid("Row 3 has no date.")


def crash(progress):
    raise KeyError("an inner detail")


def die(progress):
    os._exit(1)


def test_work_runs_in_another_process_in_the_users_language(jobs):
    with speaking("hi"):
        job = wait_for(jobs, jobs.start(OWNER, "List", report))
    assert (job.error, job.message, job.data["language"]) == ("", "Done.", "hi")
    assert job.data["process"] != os.getpid()
    assert jobs.file(job).read_bytes() == b"made up"


def test_progress_shows_and_a_running_job_is_never_cleared(jobs, tmp_path):
    job_id = jobs.start(OWNER, "Import", partial(pause_until, tmp_path / "go"))
    try:
        job = wait_for(Jobs(jobs.folder), job_id, lambda job: job.step or job.finished)
        assert (job.finished, job.percent, job.step) == (False, 25, "Reading")
        os.utime(jobs.folder / job_id / "about.json", (0, 0))
        wait_for(jobs, jobs.start(OWNER, "List", report))
    finally:
        (tmp_path / "go").touch()
    assert jobs.file(wait_for(jobs, job_id)).exists()


@pytest.mark.parametrize(
    ("work", "words"), [(refuse, "Row 3 has no date."), (crash, "tell your admin"), (die, "stopped before")]
)
def test_a_failure_says_what_happened(jobs, work, words):
    job = wait_for(jobs, jobs.start(OWNER, "Import", work))
    assert words in job.error
    with pytest.raises(NotFound):
        jobs.file(job)


def test_only_its_owner_finds_a_job(jobs):
    job = wait_for(jobs, jobs.start(OWNER, "List", report))
    for job_id, owner in [(job.id, OWNER + 1), ("0" * 32, OWNER), (f"../jobs/{job.id}", OWNER)]:
        with pytest.raises(NotFound):
            jobs.get(job_id, owner)


def test_old_jobs_are_cleared_and_recent_ones_kept(jobs):
    old, recent = (wait_for(jobs, jobs.start(OWNER, "List", report)).id for _ in range(2))
    long_ago = time.time() - KEPT_SECONDS - 60
    os.utime(jobs.folder / old / "about.json", (long_ago, long_ago))
    new = wait_for(jobs, jobs.start(OWNER, "List", report)).id
    assert {place.name for place in jobs.folder.iterdir()} == {recent, new}


def test_a_folder_that_cannot_be_written_is_named(jobs):
    jobs.folder.touch()
    with pytest.raises(Unavailable, match="jobs"):
        jobs.start(OWNER, "List", report)


def test_cancelled_work_stops_at_its_next_report_and_leaves_no_result(jobs, monkeypatch):
    waiting = []
    monkeypatch.setattr("crewtrack.services.jobs.launch", lambda *launched: waiting.append(launched))
    job_id = jobs.start(OWNER, "Plan", partial(cancel_midway, jobs), may_cancel=True)
    place, order, alive = waiting.pop()
    with closing(alive):
        run(place, order)
    job = jobs.get(job_id, OWNER)
    assert (job.finished, "cancelled" in job.error, job.message) == (True, True, "")


def cancel_midway(jobs, progress):
    progress(1, 3)
    (place,) = jobs.folder.iterdir()
    jobs.cancel(jobs.get(place.name, OWNER))
    progress(2, 3)
    pytest.fail("the work went on")


def test_work_that_saves_cannot_be_cancelled(jobs):
    with pytest.raises(Conflict, match="cannot be stopped"):
        jobs.cancel(Job("0" * 32, OWNER, "Import", "", ""))
