"""One made-up lobby, copied by SQL until there are hundreds: entering each would take hours.

The copies' audit entries are of the right size, but their hashes do not chain.
"""

from sqlalchemy import Connection, text

from crewtrack.store.models import whole_schema

LOBBIES_ON_A_LINE = 6  # which gives 750 lobbies about as many stretches as Indian Railways has
FIRST = "Z000"

_OF_THE_LINE = ("stations", "stretches", "routes", "sections")
_OF_A_LOBBY = (
    *("lobbies", "audit_entries", "people", "service_periods", "promotions", "opening_entries"),
    *("declarations", "certificates", "other_tests", "runs", "imports"),
)
_NAMING_STATIONS = {"start_code", "end_code", "stations", "section", "km"}
_NAMING_THE_LOBBY = {"crew_id", "subject", "number", "lobby", "lobbies"}
_NUMBERED_AS = {
    "person_id": "people",
    "lobby_id": "lobbies",
    "entered_in": "audit_entries",
    "import_id": "imports",
    "route_id": "routes",
}
_LINE = f"(n / {LOBBIES_ON_A_LINE})"


def code_of(number: int) -> str:
    return f"Z{number:03}"


def copy_lobby(db: Connection, lobbies: int) -> None:
    """Standing is not copied: replay everyone afterwards."""
    tables = whole_schema().tables
    numbered = [name for name in (*_OF_THE_LINE, *_OF_A_LOBBY) if "id" in tables[name].c]
    last = {name: db.scalar(text(f"SELECT coalesce(max(id), 0) FROM {name}")) for name in numbered}
    db.execute(text("SET LOCAL session_replication_role = replica"))  # no key is checked row by row
    for name in (*_OF_THE_LINE, *_OF_A_LOBBY):
        step = LOBBIES_ON_A_LINE if name in _OF_THE_LINE else 1
        columns = {f'"{one.name}"': _copied(name, one.name, str(one.type), last) for one in tables[name].c}
        names, values = ", ".join(columns), ", ".join(columns.values())
        copies = f"generate_series({step}, {lobbies - 1}, {step}) AS n, {name} ORDER BY n"
        db.execute(text(f"INSERT INTO {name} ({names}) SELECT {values} FROM {copies}"))
        if name in numbered and tables[name].autoincrement_column is not None:
            db.execute(text(f"SELECT setval(pg_get_serial_sequence('{name}', 'id'), max(id)) FROM {name}"))
    sharing = f"generate_series(0, {LOBBIES_ON_A_LINE - 1}) AS place"
    codes = f"SELECT json_agg({_code('substr(name, 2, 3)::int + place')}) FROM {sharing}"
    db.execute(text(f"UPDATE sections SET lobbies = ({codes})"))


def _copied(table: str, column: str, kind: str, last: dict[str, int]) -> str:
    """The SQL for a column of copy number `n`."""
    if counted := table if column == "id" else _NUMBERED_AS.get(column):
        return f'"{column}" + {_LINE if counted in _OF_THE_LINE else "n"} * {last[counted]}'
    if column == "token":
        return "token || n"
    names_the_line = column in _NAMING_STATIONS or (table in _OF_THE_LINE and column in ("code", "name"))
    if names_the_line or column in _NAMING_THE_LOBBY or column == "code":
        code = _code(f"{_LINE} * {LOBBIES_ON_A_LINE}" if names_the_line else "n")
        return f"CAST(replace(CAST({column} AS text), '{FIRST}', {code}) AS {kind})"
    return f'"{column}"'


def _code(number: str) -> str:
    return f"'Z' || lpad(CAST({number} AS text), 3, '0')"
