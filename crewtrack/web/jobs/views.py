from flask import Blueprint, Response, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.web.downloads import download
from crewtrack.web.guard import signed_in
from crewtrack.web.jobs.starting import jobs, own_job

blueprint = Blueprint("jobs", __name__, url_prefix="/jobs/<job_id>")


@blueprint.get("")
@signed_in
def show(job_id: str) -> ResponseReturnValue:
    job = own_job(job_id)
    if job.finished and job.result_page and not job.error:
        return redirect(url_for(job.result_page, job_id=job.id))
    return render_template("jobs/show.html", job=job)


@blueprint.get("/progress")
@signed_in
def progress(job_id: str) -> dict[str, object]:
    job = own_job(job_id)
    return {"finished": job.finished, "percent": job.percent, "step": job.step}


@blueprint.post("/cancel")
@signed_in
def cancel(job_id: str) -> ResponseReturnValue:
    job = own_job(job_id)
    jobs().cancel(job)
    flash(_("You cancelled this task. Nothing was saved."))
    return redirect(job.back or url_for(".show", job_id=job.id))


@blueprint.get("/file")
@signed_in
def file(job_id: str) -> Response:
    job = own_job(job_id)
    return download(jobs().file(job).read_bytes(), job.filename)
