"""Sections that are typed in by their ends, taken as a file of them would be."""

import csv
from pathlib import Path
from tempfile import TemporaryDirectory

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.summary import Summary
from crewtrack.services.context import Context


def import_typed_sections(ctx: Context, typed: str, lobby: str) -> Summary:
    """One on each line, such as BPL-ET. All or none."""
    lines = [line.strip() for line in typed.replace(",", "\n").splitlines() if line.strip()]
    with TemporaryDirectory() as folder:
        path = Path(folder, "sections.csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("section", "lobbies"), *((line.upper(), lobby) for line in lines)])
        summary = import_file(ctx, path, Order(_("Typed in the guide"), Choices("sections"), dry_run=True))
        if not (summary.refusal or summary.wrong):
            summary = import_file(ctx, path, Order(_("Typed in the guide"), Choices("sections")))
    wrong = [f"{cell['row'].partition(' · ')[0]}: {cell['message']}" for cell in summary.wrong_cells]
    if summary.refusal or summary.wrong:
        raise Invalid(summary.refusal or " ".join(wrong or summary.problems), "ends")
    return summary
