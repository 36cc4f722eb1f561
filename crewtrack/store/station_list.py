"""The stations of Indian Railways that ship with the product, from DataMeet's data (CC0)."""

import csv
from collections.abc import Mapping
from functools import cache

from crewtrack.resources import STATION_LIST
from crewtrack.rules._renamed_stations import RENAMINGS
from crewtrack.rules.atlas import MappedStation


@cache
def places() -> Mapping[str, MappedStation]:
    """The bundled list of stations, by code. A renamed station is there under both of its codes."""
    with STATION_LIST.open(encoding="utf-8", newline="") as file:
        found = {
            row["code"]: MappedStation(
                row["code"], row["name"].title(), float(row["latitude"]), float(row["longitude"])
            )
            for row in csv.DictReader(file)
        }
    for old_code, code, name in RENAMINGS:
        found[code] = found[old_code]._replace(code=code, name=name)
    return found
