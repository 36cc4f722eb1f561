"""The types of loco that people are passed for (R19)."""

from datetime import date

from sqlalchemy.orm import Mapped

from crewtrack.store.models.staff import PersonRecord


class LocoRow(PersonRecord):
    __tablename__ = "loco_passes"

    loco: Mapped[str]  # as `rules.locos.loco_type` spells it
    first_day: Mapped[date]
    last_day: Mapped[date | None]
