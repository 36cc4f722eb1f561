"""From an uploaded file to the job that checks or imports it."""

from functools import partial

from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.importing.importer import Order
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.tables.sheet import one_line
from crewtrack.importing.uploads import import_upload, keep_upload
from crewtrack.web.current import ctx, installation
from crewtrack.web.imports.forms import UploadForm
from crewtrack.web.jobs.starting import start_job


def upload(
    form: UploadForm, back: str, *, lobby: str, or_workbook: bool = False
) -> ResponseReturnValue | None:
    """None unless a file was sent, and kept."""
    if form.validate_on_submit():
        with form.saving():
            kept = keep_upload(installation(), form.file.data.stream)
            name = one_line(form.file.data.filename)
            order = Order(name, Choices(form.kind.data, lobby=lobby), dry_run=True, or_workbook=or_workbook)
            return start_import(kept, order, back)
    return None


def start_import(kept: str, order: Order, back: str) -> ResponseReturnValue:
    title = (
        _("Checking %(file)s", file=order.name) if order.dry_run else _("Importing %(file)s", file=order.name)
    )
    work = partial(import_upload, installation(), ctx().actor, kept, order)
    return start_job(title, work, back, "imports.outcome")
