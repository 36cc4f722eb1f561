"""The institute's name and logo, the address in QR codes, and how early an extension can be asked for."""

import base64
import os
from dataclasses import asdict, dataclass
from urllib.parse import urlsplit

from sqlalchemy import select

from crewtrack.documents.certificate import Institute, prepare_logo
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import LEAST_ATTENDANCE_PER_CENT
from crewtrack.rules.certificates.limits import DEFAULT_WINDOW_DAYS
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change, edit
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.base import Versioned
from crewtrack.store.models.staff import Person

LONGEST_WINDOW_DAYS = 365
BASE_URL_VARIABLE = "CREWTRACK_BASE_URL"
INSTITUTE_SETTING = "begun_as_institute"


@dataclass(frozen=True)
class CertificateSettings:
    """What the administrator sets under Certificate settings."""

    name: str = ""
    name_in_hindi: str = ""
    base_url: str = ""
    window_days: int = DEFAULT_WINDOW_DAYS
    version: int = 1
    least_attendance: int = LEAST_ATTENDANCE_PER_CENT


def certificate_settings(ctx: Context) -> CertificateSettings:
    stored = settings.get(ctx.db, "certificates", {})
    return CertificateSettings(**{**stored, "base_url": settings.get(ctx.db, "base_url", "")})


def is_institute_alone(ctx: Context) -> bool:
    """Whether this installation keeps certificates and no road learning, so roads need no mention.

    That is so while it has no sections, if it was set up as an institute's or has only station staff.
    """
    if ctx.railway.network.sections:
        return False
    return ctx.remember(
        "institute alone", lambda: _was_begun_as_institute(ctx) or _has_only_station_staff(ctx)
    )


def _was_begun_as_institute(ctx: Context) -> bool:
    return bool(settings.get(ctx.db, INSTITUTE_SETTING))


def _has_only_station_staff(ctx: Context) -> bool:
    grades = ctx.db.scalars(select(Person.stated_grade).where(Person.in_force()).distinct()).all()
    return bool(grades) and not any(grade.is_running for grade in grades)


def base_url(ctx: Context) -> str:
    """The address for QR codes. It is empty until someone sets it."""
    return str(os.environ.get(BASE_URL_VARIABLE) or settings.get(ctx.db, "base_url", "")).rstrip("/")


def has_public_address(ctx: Context) -> bool:
    """Whether a phone could open the address. One that only this computer can reach does not count."""
    host = urlsplit(base_url(ctx)).hostname or "localhost"
    return not (
        host in ("localhost", "::1", "0.0.0.0") or host.startswith("127.") or host.endswith(".localhost")
    )


def institute(ctx: Context) -> Institute:
    chosen = certificate_settings(ctx)
    logo = settings.get(ctx.db, "institute_logo")
    return Institute(chosen.name, chosen.name_in_hindi, logo and base64.b64decode(logo))


@change
def save_certificate_settings(
    ctx: Context, wanted: CertificateSettings, logo: bytes | None = None, *, remove_logo: bool = False
) -> None:
    """Saves the settings. `wanted.version` is the version that was edited. Stored PDFs do not change."""
    ctx.require(Permission.ADMINISTER)
    before = certificate_settings(ctx)
    counter = Versioned()
    counter.version = before.version
    edit(counter, wanted.version)
    if not 0 <= wanted.window_days <= LONGEST_WINDOW_DAYS:
        raise Invalid(_("Give a number of days from 0 to %(most)s.", most=LONGEST_WINDOW_DAYS), "window_days")
    if not 0 <= wanted.least_attendance <= 100:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=0, high=100), "least_attendance")
    after = asdict(
        CertificateSettings(
            checks.text(wanted.name, "name", longest=120, required=False),
            checks.text(wanted.name_in_hindi, "name_in_hindi", longest=120, required=False),
            _checked_address(wanted.base_url),
            wanted.window_days,
            counter.version,
            wanted.least_attendance,
        )
    )
    noted = dict(after)
    if logo is not None or remove_logo:
        prepared = None if logo is None else base64.b64encode(prepare_logo(logo)).decode()
        settings.put(ctx.db, "institute_logo", prepared)
        noted["logo"] = prepared is not None
    settings.put(ctx.db, "base_url", after.pop("base_url"))
    settings.put(ctx.db, "certificates", after)
    ctx.audit(Entry(Action.CERTIFICATE_SETTINGS_CHANGED, noted["name"], before=asdict(before), after=noted))


def _checked_address(typed: str) -> str:
    address = checks.text(typed, "base_url", longest=100, required=False).rstrip("/")
    try:
        parts = urlsplit(address)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if address and (not is_sound or set(address) & set(" ?#@")):
        raise Invalid(_("Type a whole address, such as https://crew.example.org."), "base_url")
    return address
