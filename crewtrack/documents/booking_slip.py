"""The slip that a person carries on their booked runs, and hands back signed."""

import io
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from crewtrack.documents.pdf import can_make_pdfs, render_pdf
from crewtrack.documents.wording import show_station
from crewtrack.rules.advice import Advice
from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.standing import Member


class Slip(NamedTuple):
    """One person's open bookings, with what they must be told before they set out."""

    member: Member
    runs: Sequence[Booking]
    caution_orders: Sequence[Advice]
    bars: Mapping[int, Sequence[Bar]] = MappingProxyType({})  # by the booking's number


def slips_pdf(
    slips: Sequence[Slip],
    station_names: Mapping[str, str],
    on: date,
    *,
    made_up: bool,
    progress: Callable[[int, int], None] | None = None,
) -> bytes:
    """The slips in one file. Each is laid out alone, so that it has its own name and page numbers."""
    from pypdf import PdfWriter

    station = partial(show_station, names=station_names)
    draw = partial(render_pdf, "booking_slip.html", made_up=made_up, station=station, on=on)
    if len(slips) <= 1 or not can_make_pdfs():  # the browser then prints them all from one page
        return draw(slips=slips)
    whole = PdfWriter(clone_from=io.BytesIO(draw(slips=slips[:1])))
    for done, slip in enumerate(slips[1:], 1):
        if progress:
            progress(done, len(slips))
        whole.append(io.BytesIO(draw(slips=[slip])))
    file = io.BytesIO()
    whole.write(file)
    return file.getvalue()
