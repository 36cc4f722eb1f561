"""The page that shows what a drop of files would do, asks its questions, and then shows what it did."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing._drop.values import Outcome
from crewtrack.importing.preview import ROWS_SHOWN
from crewtrack.importing.rows.kinds import KINDS, SECTIONS
from crewtrack.importing.summary import MOST_LISTED
from crewtrack.services.access import Permission
from crewtrack.services.jobs import Job
from crewtrack.services.network.surveying import unsurveyed
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs
from crewtrack.web.imports.forms import UploadForm, answers_form
from crewtrack.web.imports.uploading import start_check, start_import, upload
from crewtrack.web.jobs.starting import own_job


@needs(Permission.MANAGE_STAFF)
def outcome(job_id: str) -> ResponseReturnValue:
    job = own_job(job_id)
    if "drop" not in job.data:
        raise Invalid(_("This file has not been checked yet. Upload it, and wait for the preview."))
    found = Outcome.from_json(job.data)
    return _preview(job, found) if found.is_preview else _result(job, found)


def _preview(job: Job, found: Outcome) -> ResponseReturnValue:
    adds_files = "file" in request.files
    more = UploadForm() if adds_files else UploadForm(formdata=None)
    form = answers_form(found.questions, is_sent=not adds_files)
    if adds_files:
        if started := upload(more, job.back, earlier=found.drop):
            return started
    elif form.validate_on_submit():
        changed = form.changed_answers()
        if "confirm" in request.form and not changed:  # only what was previewed is ever imported
            return start_import(found, job.back)
        if "confirm" in request.form:
            flash(
                _("You changed an answer, so the files were checked again. Nothing is saved yet."), "warning"
            )
        return start_check(found.drop.answered(changed), job.back)
    page = _page("imports/preview.html", job, found, form=form, more=more)
    return page, 422 if form.errors or more.errors else 200


def _result(job: Job, found: Outcome) -> ResponseReturnValue:
    came_from_here = job.back.partition("?")[0] in (url_for(".index"), url_for(".guide"))
    if (
        not came_from_here
        and not found.has_faults
        and not any(summary.held_back for summary in found.summaries)
    ):
        for part in found.parts:
            if part.summary.number:
                flash(f"{part.order.name}: {part.summary.sentence}")
        return redirect(job.back)
    has_sections = any(summary.kind == SECTIONS.name and summary.number for summary in found.summaries)
    needs_survey = has_sections and unsurveyed(ctx(), found.lobby or None)
    return _page("imports/result.html", job, found, needs_survey=needs_survey)


def _page(template: str, job: Job, found: Outcome, **values: object) -> str:
    return render_template(
        template,
        job=job,
        outcome=found,
        kinds=KINDS,
        most_listed=MOST_LISTED,
        rows_shown=ROWS_SHOWN,
        **values,
    )
