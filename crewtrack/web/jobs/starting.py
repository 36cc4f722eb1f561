"""How a view hands work to the background."""

from collections.abc import Callable, Sequence
from functools import partial

from flask import redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.pdf import can_make_pdfs
from crewtrack.documents.spreadsheets import Sheet
from crewtrack.documents.tables import write_tables
from crewtrack.services.job_runner import Progress, Result, as_file
from crewtrack.services.jobs import Job, Jobs
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download

# Up to here a document takes less time than starting a process for it would.
ROWS_MADE_AT_ONCE = 200


def jobs() -> Jobs:
    return Jobs(installation().home / "jobs")


def own_job(job_id: str) -> Job:
    return jobs().get(job_id, _owner())


def start_job(
    title: str,
    work: Callable[[Progress], Result],
    back: str,
    result_page: str = "",
    *,
    may_cancel: bool = False,
) -> ResponseReturnValue:
    """Starts the work and leads to its progress page. A context's `installation` and `actor` pickle."""
    job_id = jobs().start(_owner(), title, work, back, result_page, may_cancel=may_cancel)
    return redirect(url_for("jobs.show", job_id=job_id))


def send_document(
    title: str, filename: str, write: Callable[..., bytes], rows: int, back: str
) -> ResponseReturnValue:
    """A short document at once, a long one by way of the progress page. `write` takes `progress=`."""
    if rows <= ROWS_MADE_AT_ONCE or (filename.endswith(".pdf") and not can_make_pdfs()):
        return download(write(), filename)
    return start_job(title, partial(as_file, filename, write), back, may_cancel=True)


def _owner() -> int:
    owner = ctx().actor.user_id
    assert owner is not None, "only views for signed-in users have jobs"
    return owner


def send_tables(title: str, filename: str, sheets: Sequence[Sheet], back: str) -> ResponseReturnValue:
    """As a PDF or a workbook, by the file's name. The sheets' rows must be lists."""
    write = partial(write_tables, title, sheets, filename.rpartition(".")[2], made_up=installation().made_up)
    return send_document(title, filename, write, sum(len(list(sheet.rows)) for sheet in sheets), back)
