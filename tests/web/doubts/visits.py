"""Who may use each route of `crewtrack/web/doubts`. See access_table.py."""

from tests.support.access import READERS, REASON, SUPERVISOR, TO_CHECK, action, page

VISITS = [
    *page("/lobbies/{lobby}/to-check", READERS),
    *page(f"{TO_CHECK}?show=rest", READERS),
    *action(f"{TO_CHECK}/answers/{{answer}}/take-back", SUPERVISOR, {}, form_at=f"{TO_CHECK}?show=rest"),
    *action(
        "/lobbies/{lobby}/to-check/same_journey/{same_journey}",
        SUPERVISOR,
        {"ruling": "two_runs"},
        form_at=TO_CHECK,
    ),
    *action(
        "/lobbies/{lobby}/to-check/held_back/{held_back}",
        SUPERVISOR,
        {"ruling": "restore"} | REASON,
        form_at=TO_CHECK,
    ),
    *action("/lobbies/{lobby}/to-check/one-run-each", SUPERVISOR, {"up_to": "999"}, form_at=TO_CHECK),
    *action(
        f"{TO_CHECK}/reported_run/{{reported_run}}", SUPERVISOR, {"ruling": "was_made"}, form_at=TO_CHECK
    ),
]
