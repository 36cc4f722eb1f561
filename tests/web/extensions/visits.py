"""Who may use each route of `crewtrack/web/extensions`. See access_table.py."""

from tests.support.access import (
    EXAMINERS,
    HOLDERS_OWN,
    READERS,
    REASON,
    SAFETY,
    SIGNED,
    SIGNERS,
    SUPERVISOR,
    action,
    form,
    page,
)

VISITS = [
    *form("/certificates/{paper}/extend", SUPERVISOR, REASON | SIGNED),
    *page("/extensions", READERS),
    *page("/extensions/{extension}", READERS + HOLDERS_OWN),
    *page("/extensions/{recommended}", READERS),
    *action(
        "/extensions/{extension}/endorse",
        EXAMINERS,
        {"finding": "satisfactory"} | SIGNED,
        form_at="/extensions/{extension}",
    ),
    *action(
        "/extensions/{recommended}/countersign",
        SAFETY,
        {"valid_until": "31.12.2026"} | SIGNED,
        form_at="/extensions/{recommended}",
    ),
    *form("/extensions/{recommended}/refuse", SAFETY, REASON | SIGNED, opens_for=SIGNERS),
    *form(
        "/extensions/{granted}/correct",
        SAFETY,
        {"valid_until": "31.07.2026"} | REASON | SIGNED,
        opens_for=SIGNERS,
    ),
    *form("/extensions/{granted}/take-back", SAFETY, REASON | SIGNED, opens_for=SIGNERS),
    *form("/extensions/{extension}/withdraw", SUPERVISOR, REASON),
]
