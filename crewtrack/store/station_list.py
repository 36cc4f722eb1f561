"""The stations of Indian Railways that ship with the product, from DataMeet's data (CC0)."""

import csv
from collections.abc import Mapping
from functools import cache

from crewtrack.resources import STATION_LIST
from crewtrack.rules.atlas import MappedStation


@cache
def places() -> Mapping[str, MappedStation]:
    """The bundled list of stations, by code."""
    with STATION_LIST.open(encoding="utf-8", newline="") as file:
        return {
            row["code"]: MappedStation(
                row["code"], row["name"].title(), float(row["latitude"]), float(row["longitude"])
            )
            for row in csv.DictReader(file)
        }
