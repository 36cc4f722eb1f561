"""Stations that changed their code. Registers, CMS and timetables may each use either one."""

from collections.abc import Container
from typing import NamedTuple


class Renaming(NamedTuple):
    old_code: str
    code: str
    name: str


RENAMINGS = (
    Renaming("ALD", "PRYJ", "Prayagraj Jn"),
    Renaming("ALY", "PRRB", "Prayagraj Rambag"),
    Renaming("AWB", "CPSN", "Chhatrapati Sambhajinagar"),
    Renaming("BCT", "MMCT", "Mumbai Central"),
    Renaming("BIH", "SHRN", "Sant Hirdaram Nagar"),
    Renaming("COI", "PCOI", "Prayagraj Chheoki"),
    Renaming("CSTM", "CSMT", "Chhatrapati Shivaji Maharaj Terminus"),
    Renaming("FD", "AYC", "Ayodhya Cantt"),
    Renaming("GR", "KLBG", "Kalaburagi"),
    Renaming("HBD", "NDPM", "Narmadapuram"),
    Renaming("HBJ", "RKMP", "Rani Kamalapati"),
    Renaming("JHS", "VGLJ", "Virangana Lakshmibai Jhansi Jn"),
    Renaming("MGS", "DDU", "Pt. Deen Dayal Upadhyaya Jn"),
    Renaming("MUV", "BSBS", "Banaras"),
    Renaming("PBH", "MBDP", "Maa Belha Devi Dham Pratapgarh"),
)
_PRESENT_CODES = {renaming.old_code: renaming.code for renaming in RENAMINGS}


def present_code(code: str) -> str:
    """The code that a station has today."""
    return _PRESENT_CODES.get(code, code)


def other_codes(stations: Container[str]) -> dict[str, str]:
    """For each renamed station among these: its other code, and the code that it is known by here."""
    found = {}
    for old_code, code, _name in RENAMINGS:
        if code in stations and old_code not in stations:
            found[old_code] = code
        elif old_code in stations and code not in stations:
            found[code] = old_code
    return found
