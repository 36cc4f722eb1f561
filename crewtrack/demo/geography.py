"""The made-up division's sections and the changes to its line. No such places exist."""

from datetime import date, timedelta

from crewtrack.rules.routing import find_path
from crewtrack.rules.terms import ChangeKind, Territory
from crewtrack.services.context import Context
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop

GHAT = Territory.GHAT
AUTOMATIC = Territory.AUTOMATIC

LOBBIES = ("AMG", "NLP")
STATION_UNITS = ("KSB", "MGT", "TRV")
BRANCH = "AMG-JHL"
REALIGNED_DAYS_AGO = 75

_SECTIONS = {
    "AMG-NLP": (
        LOBBIES,
        [
            Stop("AMG", "Amalgarh Jn", 0),
            Stop("CPV", "Champavan", 9),
            Stop("KSB", "Kesarbagh", 21),
            Stop("DVK", "Devkhoh", 34, GHAT),
            Stop("MGT", "Meghtal", 42, GHAT, aliases=("MGTL",)),
            Stop("BSG", "Basantghati", 51),
            Stop("RMN", "Ratnamani", 63),
            Stop("SLV", "Salvan", 78),
            Stop("NLP", "Neelampur Jn", 92),
        ],
    ),
    "AMG-HRV": (
        ("AMG",),
        [
            Stop("AMG", "Amalgarh Jn", 0, AUTOMATIC),
            Stop("AMC", "Amalgarh Cantt", 5, AUTOMATIC),
            Stop("GLM", "Gulmohar Road", 14),
            Stop("TRV", "Taravati", 29),
            Stop("PRJ", "Parijat", 44),
            Stop("KDB", "Kadambkheda", 61),
            Stop("MLK", "Maltikunj", 80),
            Stop("HRV", "Harivan Jn", 104),
        ],
    ),
    BRANCH: (
        ("AMG",),
        [
            Stop("AMG", "Amalgarh Jn", 0),
            Stop("CPV", "Champavan", 9),
            Stop("BLT", "Belatal Kalan", 24),
            Stop("KML", "Kamalsar", 37),
            Stop("JHL", "Jhilmilpur", 55),
        ],
    ),
    "NLP-CDG": (
        ("NLP",),
        [
            Stop("NLP", "Neelampur Jn", 0, extra_lines=("3RD",)),
            Stop("MHK", "Mahuakund", 12, extra_lines=("3RD",)),
            Stop("SGV", "Sagvan", 27),
            Stop("PLD", "Palashdih", 45),
            Stop("KCN", "Kachnar", 66),
            Stop("ASV", "Ashokvan", 88),
            Stop("CDG", "Chandangarh", 118),
        ],
    ),
}

# Days ago, kind, from, to, line, details.
_CHANGES = (
    (200, ChangeKind.AUTOMATIC, "ASV", "CDG", None, "Automatic signals at every km from 89 to 117, LHS"),
    (84, ChangeKind.SIGNAL, "RMN", "SLV", None, "UP gate signal of LC 41 shifted to km 70/14, RHS"),
    (REALIGNED_DAYS_AGO, ChangeKind.REALIGNMENT, "KML", "JHL", None, "New route north of the reservoir"),
    (
        40,
        ChangeKind.NEW_LINE,
        "TRV",
        "PRJ",
        "3RD",
        "Signals at km 30/2 and 43/8, RHS; neutral section at km 36",
    ),
    (12, ChangeKind.IBS, "SGV", "PLD", None, "UP IBS at km 35/22, LHS; DOWN IBS at km 36/3, LHS"),
)


def lay_out(ctx: Context, today: date) -> None:
    for name, (lobbies, stops) in _SECTIONS.items():
        save_section(ctx, name, stops, lobbies)
    for days_ago, kind, start, end, line, details in _CHANGES:
        path = find_path(ctx.railway.network, start, end)
        add_change(ctx, today - timedelta(days=days_ago), kind, path, line, details)
