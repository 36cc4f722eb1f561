"""Who may use each route of `crewtrack/web/fitness`. See access_table.py."""

from tests.support.access import READERS, page

VISITS = [
    *page("/lobbies/{lobby}/check?crew={learner}&start={a}&end={c}", READERS),
    *page("/lobbies/{lobby}/check?start={a}&end={c}&show=unfit", READERS),
]
