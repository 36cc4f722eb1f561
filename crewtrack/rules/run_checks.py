"""Offered runs sorted against those on record, as one list of merged runs.

The product keeps each record apart and uses `rules.journeys`; this is for programs written against it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crewtrack.rules.dates import Minute
from crewtrack.rules.history import Run, in_order
from crewtrack.rules.journeys.admitting import LONGEST_RUN, Admission, Objection, OnRecord, admit
from crewtrack.rules.journeys.conflicts import describe_conflict, describe_run
from crewtrack.rules.journeys.crediting import credit_once

__all__ = ["LONGEST_RUN", "Objection", "Sorting", "describe_run", "sort_out"]


class Sorting(NamedTuple):
    new: list[Run]
    known: list[Run]
    refused: list[Objection]
    supersedes: dict[Run, Run]  # of the new ones, those that are fuller records of a stored run


def sort_out(offered: Sequence[Run], stored: Sequence[Run], now: Minute) -> Sorting:
    """`stored` must hold every run on record within `LONGEST_RUN` of the offered ones."""
    admission = admit(offered, OnRecord(stored), now)
    merged = {run: run for run in [*admission.new, *admission.fuller]}
    supersedes = {}
    for thinner, standing, wholly, _in_doubt in credit_once([*stored, *merged, *admission.thinner]).repeats:
        offer, other = (standing, thinner) if standing in merged else (thinner, standing)
        if wholly and offer in merged:
            line = merged[offer].line or other.line
            merged[offer] = standing._replace(line=line, train=standing.train or thinner.train, id=offer.id)
            if other in stored:
                supersedes[offer] = other
    known = [*admission.thinner, *admission.doubled, *(run for run, _twin in admission.again)]
    replaced = {merged[offer]: old for offer, old in supersedes.items()}
    refused = [*admission.refused, *_contradictions(admission, stored)]
    return Sorting(in_order(list(merged.values())), known, refused, replaced)


def _contradictions(admission: Admission, stored: Sequence[Run]) -> Iterator[Objection]:
    """One merged run cannot keep two records that disagree, so here the contradicting one is refused."""
    repeats = credit_once([*stored, *admission.to_store]).repeats if admission.contradicting else []
    for run in admission.contradicting:
        pairs = ((repeat.run, repeat.standing) for repeat in repeats)
        other = next(other for pair in pairs if run in pair for other in pair if other != run)
        yield Objection(run, "departure", describe_conflict(run, other))
