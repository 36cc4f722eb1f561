import socket
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from crewtrack.services.digests.telling import send_digests
from crewtrack.services.transactions import bookkeeping
from crewtrack.store.models.accounts import User
from tests.support.lobby import ago


class Inbox(list):
    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802 (aiosmtpd names it)
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def server(lobby, monkeypatch):
    """A mail server on loopback, not yet started, and a supervisor who reads Hindi."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    monkeypatch.setenv("CREWTRACK_SMTP_URL", f"smtp://127.0.0.1:{port}")
    monkeypatch.setenv("CREWTRACK_MAIL_FROM", "crewtrack@example.org")
    for who in ("LAB1001", "LAB1002"):
        lobby.world.opening(who, "PLAIN", str(ago(85)))
    user = lobby.world.user("lobby_supervisor")
    with bookkeeping(lobby.ctx):
        user.mail, user.language = "lobby@example.org", "hi"
    return Controller(Inbox(), "127.0.0.1", port)


def test_a_dead_server_loses_nothing_and_each_thing_is_sent_once_unless_renewed(lobby, server, clock):
    installation, person = lobby.world.installation, lobby.world.person("LAB1001")
    with bookkeeping(lobby.ctx):
        person.name = "सीता\r\nBcc: other@example.org"
    assert send_digests(installation) == (0, 1)
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(1)},,working")
    server.start()
    try:
        for _day in range(2):
            clock.shift(timedelta(days=1))
            send_digests(installation)
    finally:
        server.stop()
    (mail,) = server.handler
    assert (mail["To"], mail["Bcc"]) == ("lobby@example.org", None)
    assert mail.get_content().splitlines()[:2] == [
        "- सीता Bcc: other@example.org, PLAIN: 22.06.2026 तक वैध।",
        "",
    ]


@pytest.mark.usefixtures("server")
def test_it_can_be_turned_off(lobby):
    with bookkeeping(lobby.ctx):
        lobby.ctx.db.query(User).one().wants_digest = False
    assert send_digests(lobby.world.installation) == (0, 0)


def test_with_no_server_it_shows_once_on_signing_in(lobby, app):
    lobby.world.opening("LAB1001", "PLAIN", str(ago(85)))
    name = lobby.world.user("staff", crew_id="LAB1001").name
    assert ["Pilot, PLAIN: valid until" in app.test_client().sign_in(name).text for _time in range(2)] == [
        True,
        False,
    ]
