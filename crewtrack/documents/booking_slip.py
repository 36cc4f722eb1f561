"""The slip that a person carries on their booked runs, and hands back signed."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from crewtrack.documents.pdf import render_pdf
from crewtrack.documents.wording import show_station
from crewtrack.rules.advice import Advice
from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.standing import Member


class Slip(NamedTuple):
    member: Member
    runs: Sequence[Booking]
    caution_orders: Sequence[Advice]
    bars: Mapping[int, Sequence[Bar]] = MappingProxyType({})  # by the booking's number


def slips_pdf(slips: Sequence[Slip], station_names: Mapping[str, str], on: date, *, made_up: bool) -> bytes:
    station = partial(show_station, names=station_names)
    return render_pdf("booking_slip.html", made_up=made_up, slips=slips, station=station, on=on)
