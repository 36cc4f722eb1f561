"""Files sent through the pages, kept for a day so that one can be previewed, adjusted and confirmed."""

import hashlib
import secrets
import shutil
import time
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

from crewtrack._folders import make_private_folder
from crewtrack.errors import NotFound, Unavailable
from crewtrack.i18n import _
from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.importing.rows.reading import Choices
from crewtrack.importing.tables.limits import check_size
from crewtrack.services.access import Actor
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result
from crewtrack.services.jobs import KEPT_SECONDS


def keep_upload(installation: Installation, stream: IO[bytes]) -> str:
    """Stores an uploaded file, and returns the name that it is kept under."""
    check_size(stream.seek(0, 2))
    stream.seek(0)
    path = scratch_file(installation)
    try:
        with path.open("wb") as file:
            shutil.copyfileobj(stream, file)
    except OSError as error:
        path.unlink(missing_ok=True)
        raise _no_room(path.parent) from error
    return path.name


def kept_file(installation: Installation, name: str) -> Path:
    path = _folder(installation) / name
    if not path.exists():
        raise NotFound(_("This file is no longer kept. Upload it again."))
    return path


def scratch_file(installation: Installation) -> Path:
    folder = _folder(installation)
    try:
        make_private_folder(folder)
    except OSError as error:
        raise _no_room(folder) from error
    for old in folder.iterdir():
        with suppress(OSError):  # another process is clearing it too
            if time.time() - old.stat().st_mtime > KEPT_SECONDS:
                old.unlink()
    return folder / secrets.token_hex(16)


def import_upload(
    installation: Installation, actor: Actor, upload: str, order: Order, progress: Progress
) -> Result:
    """Checks or imports one kept file, as the work of a background job."""
    wrong_rows = scratch_file(installation)
    path = kept_file(installation, upload)
    with closing(installation), Context(installation, actor) as ctx:
        # Confirmed twice, it would be two imports, and undoing one would leave its records standing.
        ctx.submission = None if order.dry_run else hashlib.sha256(repr((upload, order)).encode()).hexdigest()
        summary = import_file(ctx, path, order, progress, wrong_rows)
    data = {"upload": upload, "order": asdict(order), "summary": asdict(summary)}
    if wrong_rows.exists():
        return Result(data=data, filename="wrong-rows.csv", content=wrong_rows)
    return Result(data=data)


def order_in(data: dict[str, Any]) -> Order:
    """The order that a finished job's data holds."""
    choices = data["order"]["choices"]
    choices = choices | {"date_order": DateOrder(choices["date_order"])}
    return Order(**data["order"] | {"choices": Choices(**choices)})


def _folder(installation: Installation) -> Path:
    return installation.home / "uploads"


def _no_room(folder: Path) -> Unavailable:
    return Unavailable(_("Cannot write in %(folder)s. Check that the disk has room.", folder=folder))
