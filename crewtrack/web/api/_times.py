"""How the API writes a moment."""

from datetime import datetime
from typing import Any

from marshmallow import fields

from crewtrack.clock import IST


class IndianTime(fields.DateTime):
    """A stored time, written with India's offset. OpenAPI's "date-time" must have an offset."""

    def serialize(self, attr: str, obj: Any, accessor: Any = None, **options: Any) -> str | None:
        moment: datetime | None = self.get_value(obj, attr, accessor, default=None)
        return moment.replace(tzinfo=IST).isoformat() if moment else None
