"""The mail server: reading its settings, and handing it one mail."""

import os
import re
import smtplib
import ssl
from contextlib import closing
from email.errors import HeaderParseError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import SplitResult, quote, unquote, urlsplit

from crewtrack.errors import Invalid
from crewtrack.i18n import _

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_TIMEOUT_SECONDS = 20
_FINAL_ANSWERS = range(500, 600)  # RFC 5321: the same request should not be made again


class SenderRefused(Exception):
    """The server will take no mail from us until its settings or ours are changed."""


class MailRefused(Exception):
    """The server will never take this mail, though it may take others."""


def is_set() -> bool:
    return bool(_typed_url())


def configured_server() -> SplitResult | None:
    """The address of the mail server, if one is set. Settings that cannot work are refused."""
    if not is_set():
        return None
    try:
        server = urlsplit(_with_sign_in_quoted(_typed_url()))
        is_sound = server.scheme in _PORTS and server.hostname and server.port != 0
    except ValueError:
        is_sound = False
    if not is_sound:
        raise _badly_set()
    _sender()
    if not unquote(f"{server.username}{server.password}").isascii():  # all that smtplib can send
        raise Invalid(
            _("Use only English letters, digits and signs for the user and password in CREWTRACK_SMTP_URL.")
        )
    return server


def send(server: SplitResult, address: str, subject: str, body: str) -> None:
    """Hands one mail to the server. An `OSError` means that it is worth trying again later."""
    sender = _sender()
    mail = EmailMessage()
    mail["From"] = sender
    mail["To"] = address
    mail["Date"] = formatdate()
    mail["Subject"] = subject
    mail["Message-ID"] = make_msgid(domain=sender.domain)
    mail.set_content(body, cte="base64")
    try:
        with closing(_connect(server)) as connection:
            _sign_in(connection, server)
            _hand_over(connection, mail)
    except smtplib.SMTPNotSupportedError as error:
        raise SenderRefused(error) from error
    except smtplib.SMTPResponseException as error:
        if error.smtp_code in _FINAL_ANSWERS:
            raise SenderRefused(error) from error
        raise


def _connect(server: SplitResult) -> smtplib.SMTP:
    host = server.hostname or ""
    port = server.port or _PORTS[server.scheme]
    if server.scheme == "smtps":
        return smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT_SECONDS, context=ssl.create_default_context())
    return smtplib.SMTP(host, port, timeout=_TIMEOUT_SECONDS)


def _sign_in(connection: smtplib.SMTP, server: SplitResult) -> None:
    """Starts encryption if the address asks for it, or if there is a password and the server offers it."""
    connection.ehlo_or_helo_if_needed()
    can_hide_password = server.scheme == "smtp" and server.username and connection.has_extn("starttls")
    if server.scheme == "smtp+starttls" or can_hide_password:
        connection.starttls(context=ssl.create_default_context())
    if server.username:
        connection.login(unquote(server.username), unquote(server.password or ""))


def _hand_over(connection: smtplib.SMTP, mail: EmailMessage) -> None:
    try:
        connection.send_message(mail)
    except smtplib.SMTPNotSupportedError as error:  # an address that is not in English letters
        raise MailRefused(error) from error
    except smtplib.SMTPRecipientsRefused as error:
        if all(code in _FINAL_ANSWERS for code, _text in error.recipients.values()):
            raise MailRefused(error) from error
        raise
    except smtplib.SMTPDataError as error:
        if error.smtp_code in _FINAL_ANSWERS:
            raise MailRefused(error) from error
        raise


def _typed_url() -> str:
    return os.environ.get("CREWTRACK_SMTP_URL", "").strip()


def _with_sign_in_quoted(url: str) -> str:
    """The URL with its user name and password escaped. People type "#", "/" and "@" in them as they are."""
    scheme, _slashes, rest = url.partition("://")
    sign_in, at_sign, place = rest.rpartition("@")
    return f"{scheme}://{quote(sign_in, safe=':%')}{at_sign}{place}"


def _sender() -> Address:
    """Whom the mail is from. A name may stand before the address, with or without quotes."""
    typed = os.environ.get("CREWTRACK_MAIL_FROM", "").strip()
    named = re.fullmatch(r"(?P<name>.*)<(?P<address>[^<>]*)>", typed)
    name = named["name"].strip().strip('"') if named else ""
    address = named["address"].strip() if named else typed
    try:
        return Address(name, addr_spec=address)
    except (ValueError, IndexError, HeaderParseError):
        raise _badly_set() from None


def _badly_set() -> Invalid:
    return Invalid(
        _("Set CREWTRACK_SMTP_URL as in smtp://host:25, and CREWTRACK_MAIL_FROM to a mail address.")
    )
