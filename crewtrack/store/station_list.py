"""The stations of Indian Railways that ship with the product, from DataMeet's data (CC0)."""

import csv
from collections.abc import Mapping
from functools import cache

from crewtrack.resources import STATION_LIST
from crewtrack.rules.atlas import Place


@cache
def places() -> Mapping[str, Place]:
    """By code."""
    with STATION_LIST.open(encoding="utf-8", newline="") as file:
        return {
            row["code"]: Place(
                row["code"], row["name"].title(), float(row["latitude"]), float(row["longitude"])
            )
            for row in csv.DictReader(file)
        }
