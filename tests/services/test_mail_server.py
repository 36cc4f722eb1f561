"""What the digests do with each answer of a mail server. The server is the test's own, on loopback."""

import socket
import ssl
from contextlib import ExitStack
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from crewtrack.errors import Invalid
from crewtrack.services.digests import telling
from crewtrack.services.digests.telling import mail_server, send_digests
from crewtrack.services.transactions import bookkeeping
from tests.support.lobby import ago

pytestmark = pytest.mark.databases("sqlite")


class Server:
    def __init__(self):
        self.answers = {"RCPT": "250 OK", "DATA": "250 OK"}
        self.password = "right"
        self.addresses_tried = []
        self.sign_ins = []  # whether each was encrypted
        self.mails = []

    def authenticate(self, _server, session, _envelope, _mechanism, given):
        self.sign_ins.append(session.ssl is not None)
        return AuthResult(success=given.password.decode() == self.password, handled=False)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):  # noqa: N802
        self.addresses_tried.append(address)
        envelope.rcpt_tos.append(address)
        return self.answers["RCPT"]

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        self.mails.append((envelope.mail_from, message_from_bytes(envelope.content, policy=policy.default)))
        return self.answers["DATA"]


@pytest.fixture
def start(lobby, monkeypatch):
    """`start(sign_in)` starts a server. A supervisor and a pilot each have one item to be told of."""
    monkeypatch.setenv("CREWTRACK_MAIL_FROM", "crewtrack@example.org")
    monkeypatch.setattr(telling, "_refused_on", {})
    lobby.world.opening("LAB1001", "PLAIN", str(ago(85)))
    users = [lobby.world.user("lobby_supervisor"), lobby.world.user("staff", crew_id="LAB1001")]
    with bookkeeping(lobby.ctx):
        for user in users:
            user.mail = f"user{user.id}@example.org"

    def start_server(sign_in="", tls=None):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        monkeypatch.setenv("CREWTRACK_SMTP_URL", f"smtp://{sign_in}127.0.0.1:{port}")
        server = Server()
        server.reader = users[1]
        options = {"auth_require_tls": False, "auth_exclude_mechanism": ["LOGIN"], "tls_context": tls}
        controller = Controller(server, "127.0.0.1", port, authenticator=server.authenticate, **options)
        controller.start()
        running.callback(controller.stop)
        return server

    with ExitStack() as running:
        yield start_server


@pytest.fixture
def send_later(lobby, clock):
    def send(**wait):
        clock.shift(timedelta(**wait))
        return send_digests(lobby.world.installation)

    return send


@pytest.mark.parametrize("step", ["RCPT", "DATA"])
def test_a_mail_refused_for_good_is_not_sent_again_and_shows_on_signing_in(start, send_later, app, step):
    server = start()
    server.answers[step] = "550 No"
    assert send_later(minutes=0) == (0, 2)
    assert [send_later(minutes=10), send_later(days=1)] == [(0, 0), (0, 0)]
    assert len(server.addresses_tried) == 2
    assert "Pilot, PLAIN: valid until" in app.test_client().sign_in(server.reader.name).text


@pytest.mark.parametrize("step", ["RCPT", "DATA"])
def test_a_mail_that_is_put_off_is_tried_again(start, send_later, step):
    server = start()
    server.answers[step] = "451 Later"
    assert send_later(minutes=0) == (0, 2)
    server.answers[step] = "250 OK"
    assert send_later(minutes=10) == (2, 0)


def test_a_refused_password_is_tried_once_a_day_and_loses_no_mail(start, send_later):
    server = start("lobby:wrong@")
    send_later(minutes=0)
    send_later(minutes=10)
    assert len(server.sign_ins) == 1
    server.password = "wrong"
    assert send_later(days=1) == (2, 0)


@pytest.mark.parametrize("is_trusted", [True, False])
def test_a_password_is_never_sent_in_clear_to_a_server_that_offers_starttls(
    start, send_later, monkeypatch, tmp_path, is_trusted
):
    authority = trustme.CA()
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    trusted = authority if is_trusted else trustme.CA()
    trusted.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    server = start("lobby:right@", tls)
    send_later(minutes=0)
    assert server.sign_ins == ([True, True] if is_trusted else [])


@pytest.mark.parametrize("typed", ["a#b/c?d@e:f[", "a%23b%2Fc%3Fd%40e%3Af%5B"])
def test_a_password_may_have_any_sign_in_it(start, send_later, typed):
    start(f"lobby:{typed}@").password = "a#b/c?d@e:f["
    assert send_later(minutes=0) == (2, 0)


@pytest.mark.parametrize("name", ["Lobby, Bhopal", '"Lobby, Bhopal"', "लॉबी, भोपाल"])
def test_the_senders_name_may_have_a_comma(start, send_later, monkeypatch, name):
    server = start()
    monkeypatch.setenv("CREWTRACK_MAIL_FROM", f"{name} <lobby@example.org>")
    send_later(minutes=0)
    envelope_sender, mail = server.mails[0]
    (sender,) = mail["From"].addresses
    assert (envelope_sender, sender.display_name) == ("lobby@example.org", name.strip('"'))


@pytest.mark.parametrize(
    ("url", "sender", "cause"),
    [
        ("smtp://lobby:गुप्त@127.0.0.1", "lobby@example.org", "only English letters"),
        ("127.0.0.1:25", "lobby@example.org", "smtp://host:25"),
        *[
            ("smtp://127.0.0.1", bad, "a mail address")
            for bad in ("", "lobby", "a@", "a@b.in, c@d.in", "A <>")
        ],
    ],
)
def test_settings_that_cannot_work_are_refused_with_the_cause(monkeypatch, url, sender, cause):
    monkeypatch.setenv("CREWTRACK_SMTP_URL", url)
    monkeypatch.setenv("CREWTRACK_MAIL_FROM", sender)
    with pytest.raises(Invalid, match=cause):
        mail_server()
