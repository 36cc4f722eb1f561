"""Writing the exported files to a folder, or into one zip."""

import shlex
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from crewtrack import clock
from crewtrack.documents.spreadsheets import Sheet, write_csv, write_xlsx
from crewtrack.errors import Conflict, Unavailable
from crewtrack.i18n import _
from crewtrack.importing.exporting.records import Records
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.uploads import scratch_file
from crewtrack.rules.books.shipped import EVER_A_DEFAULT
from crewtrack.services.access import Actor
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result
from crewtrack.services.rule_books.shelf import shelf
from crewtrack.store.models.staff import Lobby


def export_folder(
    ctx: Context, folder: Path, form: str, progress: Progress = lambda *told: None
) -> list[Path]:
    """Writes a file of each kind, all from one snapshot of the database. `form` is "csv" or "xlsx"."""
    records = Records(ctx)
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise Conflict(_("%(folder)s is not empty. Name a new folder.", folder=folder))
        for done, (kind, headings, rows) in enumerate(records.files()):
            progress(done, len(KINDS), _(KINDS[kind].title))
            written.append(folder / f"{kind}.{form}")
            with written[-1].open("wb") as file:
                if form == "csv":
                    write_csv(file, headings, rows)
                else:
                    write_xlsx(file, [Sheet(kind, headings, rows)])
        steps = [f"crewtrack import {path.stem} {path.name}" for path in written]
        in_use = [shelved.book for shelved in shelf(ctx) if shelved.is_in_use]
        for book in in_use:
            if book.fingerprint in EVER_A_DEFAULT:
                continue
            written.append(folder / f"{book.code}-{book.fingerprint[:8]}.toml")
            written[-1].write_text(book.text, encoding="utf-8")
            steps.insert(0, f"crewtrack rule-book use {written[-1].name}")
        steps += (shlex.join(_settings(lobby)) for lobby in records.lobbies)
        written.append(folder / "README.txt")
        intro = _("To load these records into an empty installation, import them in this order:")
        written[-1].write_text("\n".join([intro, "", *steps, ""]), encoding="utf-8")
    except OSError as error:
        for path in written:  # half an export would pass for a whole one
            path.unlink(missing_ok=True)
        raise _unwritten(folder, error) from error
    return written


def export_archive(installation: Installation, actor: Actor, form: str, progress: Progress) -> Result:
    """Writes the whole export into one zip. It runs as a background job."""
    with closing(installation), Context(installation, actor) as ctx, TemporaryDirectory() as folder:
        files = export_folder(ctx, Path(folder), form, progress)
        target = scratch_file(installation)
        try:
            with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
                for path in files:
                    archive.write(path, path.name)
        except OSError as error:
            target.unlink(missing_ok=True)
            raise _unwritten(target, error) from error
    return Result(filename=f"crewtrack-{clock.today()}.zip", content=target)


def _unwritten(place: Path, error: OSError) -> Unavailable:
    return Unavailable(_("Cannot write %(file)s: %(cause)s.", file=place, cause=error.strerror))


def _settings(lobby: Lobby) -> Iterator[str]:
    """The words of the command that gives a lobby its settings again."""
    yield from ("crewtrack", "lobby", "set", lobby.code, "--scheme", lobby.scheme or "none")
    if lobby.requires_certificates:
        yield "--require-certificates"
    for test in lobby.required_tests:
        yield from ("--require-test", test)
    if lobby.opening_closed_on:
        yield "--close-opening"
