"""From uploaded files to the job that checks or imports them."""

from dataclasses import replace
from functools import partial

from flask.typing import ResponseReturnValue

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing._drop.jobs import check_or_import
from crewtrack.importing._drop.values import Drop, Outcome, Upload
from crewtrack.importing.tables.sheet import one_line
from crewtrack.importing.uploads import keep_upload
from crewtrack.web.current import ctx, installation
from crewtrack.web.imports.forms import UploadForm
from crewtrack.web.jobs.starting import start_job

_MOST_FILES = 50


def upload(
    form: UploadForm, back: str, *, lobby: str = "", earlier: Drop | None = None
) -> ResponseReturnValue | None:
    """Starts checking the form's files, with any `earlier` ones. None if no file was sent and kept."""
    if form.validate_on_submit():
        with form.saving():
            drop = earlier or Drop([], lobby=lobby, expected_kind=form.kind.data or "")
            if len(drop.uploads) + len(form.file.data) > _MOST_FILES:
                raise Invalid(_("Choose at most %(most)s files at a time.", most=_MOST_FILES), "file")
            sent = [
                Upload(keep_upload(installation(), file.stream), one_line(file.filename))
                for file in form.file.data
            ]
            return start_check(replace(drop, uploads=[*drop.uploads, *sent]), back)
    return None


def start_check(drop: Drop, back: str) -> ResponseReturnValue:
    return _start(_("Checking the files"), drop, back)


def start_import(previewed: Outcome, back: str) -> ResponseReturnValue:
    return _start(_("Importing the files"), previewed, back)


def _start(title: str, given: Drop | Outcome, back: str) -> ResponseReturnValue:
    return start_job(
        title, partial(check_or_import, installation(), ctx().actor, given), back, "imports.outcome"
    )
