"""Imports the parts of a drop, just as they were previewed."""

import codecs
import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.importing._drop.letterhead import take_letterhead
from crewtrack.importing._drop.station_questions import apply_answer, is_unknown
from crewtrack.importing._drop.values import Drop, Outcome, Part, Question
from crewtrack.importing.importer import attempt, import_file
from crewtrack.importing.rows.kinds import CREW, SECTIONS
from crewtrack.importing.summary import Summary
from crewtrack.importing.uploads import kept_file, scratch_file
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.files import file_codes, first_run
from crewtrack.services.job_runner import Progress
from crewtrack.services.staff.lobbies import lobby_named, visible_lobbies


class Runner:
    """Imports parts one after another, with one progress bar and one file of wrong rows for them all."""

    def __init__(self, progress: Progress, wrong_rows: Path) -> None:
        self._progress = progress
        self._wrong_rows = wrong_rows
        self._parts = 1
        self._done = 0

    def start(self, parts: int) -> None:
        self._parts = parts
        self._done = 0
        self._wrong_rows.unlink(missing_ok=True)

    def run(self, ctx: Context, part: Part) -> Summary:
        def progress(percent: int, _total: int, step: str = "") -> None:
            self._progress(100 * self._done + percent, 100 * self._parts, f"{part.order.name}: {step}")

        own_wrong_rows = scratch_file(ctx.installation)
        summary = import_file(
            ctx, kept_file(ctx.installation, part.kept_as), part.order, progress, own_wrong_rows
        )
        self._done += 1
        if own_wrong_rows.exists():
            self._keep(own_wrong_rows)
        return summary

    def _keep(self, wrong_rows: Path) -> None:
        if self._wrong_rows.exists():
            with self._wrong_rows.open("ab") as file:
                file.write(wrong_rows.read_bytes().removeprefix(codecs.BOM_UTF8))
            wrong_rows.unlink()
        else:
            wrong_rows.replace(self._wrong_rows)


def save(ctx: Context, previewed: Outcome, runner: Runner) -> Outcome:
    """Each part is an import of its own, so that it can be undone alone."""
    outcome = Outcome(previewed.drop, lobby=previewed.lobby, is_preview=False)
    of_sections = [part for part in previewed.parts if part.summary.kind == SECTIONS.name]
    others = [part for part in previewed.parts if part not in of_sections]
    runner.start(len(previewed.parts))
    begin_lobby(ctx, previewed.lobby)
    outcome.parts += [_saved(ctx, part, runner) for part in of_sections]
    apply_codes(ctx, previewed.drop, previewed.questions)
    outcome.parts += [_saved(ctx, part, runner) for part in others]
    if any(summary.number and summary.kind == CREW.name for summary in outcome.summaries):
        take_letterhead(ctx, previewed.lobby or _only_lobby(ctx), previewed.titles)
    return outcome


def begin_lobby(ctx: Context, code: str) -> None:
    """Adds the lobby that the user named, if it is new."""
    if code and not lobby_named(ctx, code):
        with suppress(Invalid, Forbidden):  # the files that need it will say what is wrong
            first_run.begin_lobby(ctx, code, "")


def apply_codes(ctx: Context, drop: Drop, questions: Iterable[Question]) -> dict[str, str]:
    """Records what the user said of stations and duties. Returns any refusals, by the question's key."""
    for code, meaning in drop.answers_on("duty").items():
        if meaning and code not in file_codes.duty_codes(ctx):
            file_codes.map_duty(ctx, code, meaning)
    refusals = {}
    for question in questions:
        typed = question.key.partition(":")[2]
        if question.topic == "station" and question.answer and is_unknown(ctx, typed):
            try:
                with attempt(ctx):
                    apply_answer(ctx, typed, question.answer)
            except (Invalid, Conflict, Forbidden) as refusal:
                refusals[question.key] = refusal.message
    return refusals


def _only_lobby(ctx: Context) -> str:
    lobbies = visible_lobbies(ctx, Permission.MANAGE_STAFF)
    return lobbies[0].code if len(lobbies) == 1 else ""


def _saved(ctx: Context, part: Part, runner: Runner) -> Part:
    if not part.summary.is_worth_importing:
        return part
    # Rows are left out only if the preview said that some would be.
    part = replace(part, order=replace(part.order, dry_run=False, skip_bad=part.summary.wrong > 0))
    # Confirmed twice, it would be two imports, and undoing one would leave its records in force.
    ctx.submission = hashlib.sha256(repr((part.kept_as, part.order)).encode()).hexdigest()
    part.summary = runner.run(ctx, part)
    ctx.submission = None
    return part
