"""The competency certificate: one A4 page in Hindi and English, whatever the language in force."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING

from crewtrack.documents.pdf import render_pdf
from crewtrack.errors import Invalid
from crewtrack.i18n import _, speaking
from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.certificates.schemes import SchemeEdition
from crewtrack.rules.certificates.validity import CertificateState
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade

if TYPE_CHECKING:
    from pypdf import PdfWriter

LOGO_PIXELS = 300
_JPEG_SCAN = b"\xff\xda"
_JPEG_END = b"\xff\xd9"
LARGEST_LOGO_PIXELS = 25_000_000


@dataclass(frozen=True)
class Institute:
    """The institute's name and logo, as its papers show them."""

    name: str = ""
    name_in_hindi: str = ""
    logo: bytes | None = None
    """As `prepare_logo` returns it."""

    @property
    def logo_url(self) -> str | None:
        return f"data:image/png;base64,{base64.b64encode(self.logo).decode()}" if self.logo else None


@dataclass(frozen=True)
class PrintedSignature:
    """One officer's signature on an extension, as it is printed."""

    act: Act
    name: str
    designation: str
    signed_on: date
    remark: str = ""


@dataclass(frozen=True)
class PrintedExtension:
    """An extension as it is printed. One that was made on paper has no signatures here."""

    granted_on: date
    until: date
    examined_on: date | None = None
    signatures: Sequence[PrintedSignature] = ()


@dataclass(frozen=True)
class PrintedCertificate:
    """Everything that is printed on one revision of a certificate."""

    number: str
    revision: int
    edition: SchemeEdition
    holder_name: str
    crew_id: str
    grade: Grade
    lobby: str
    tested_on: date
    first_expiry: date
    issuer_name: str
    issuer_designation: str
    issued_on: date | None
    """None where the original is a paper certificate."""
    verify_url: str
    """Empty without a public address. The QR code then holds the facts as text."""
    institute: Institute
    extensions: Sequence[PrintedExtension] = ()
    short_code: str = ""
    pf_number: str | None = None

    def period_start(self, extension: PrintedExtension) -> date:
        """The day after the expiry before it, or the day of its countersignature if that is later."""
        earlier = [other.until for other in self.extensions if other.until < extension.until]
        return max(max([self.first_expiry, *earlier]) + timedelta(days=1), extension.granted_on)

    @property
    def in_qr_code(self) -> str:
        """The text of the QR code: an address to check at, or else the main facts."""
        until = max([self.first_expiry, *(extension.until for extension in self.extensions)])
        facts = (
            f"Certificate {self.number}",
            f"{self.holder_name[:60]}, {self.grade}",
            f"Valid until {show_date(until)}",
        )
        return self.verify_url or "\n".join((*facts, f"Check code {self.short_code}"))


def draw_certificate(certificate: PrintedCertificate, *, made_up: bool = False) -> bytes:
    """A certificate issued here or, for one issued on paper, a plain record of it with no letterhead."""
    import segno

    with speaking("hi"):
        grade_in_hindi = certificate.grade.label
    with speaking("en"):
        return render_pdf(
            "certificate.html" if certificate.issued_on else "paper_certificate.html",
            made_up=made_up,
            certificate=certificate,
            grade_in_hindi=grade_in_hindi,
            qr_code=segno.make_qr(certificate.in_qr_code, error="m", encoding="utf-8").png_data_uri(scale=8),
        )


def join_certificates(pdfs: Sequence[bytes]) -> bytes:
    """Several certificates as one file to print. Their seals are left out: each is for its own file only."""
    from pypdf import PdfWriter

    whole = PdfWriter()
    for pdf in pdfs:
        whole.append(io.BytesIO(pdf), import_outline=False, excluded_fields=["/Annots"])
    return _written(whole)


def stamp_certificate(pdf: bytes, state: CertificateState, on: date) -> bytes:
    """A copy of a stored certificate that says across each page that it does not count. It has no seal."""
    from pypdf import PdfReader, PdfWriter

    with speaking("hi"):
        in_hindi = state.label
    with speaking("en"):
        stamp = render_pdf("certificate_stamp.html", state=state.label, state_in_hindi=in_hindi, on=on)
    copy = PdfWriter()
    copy.append(io.BytesIO(pdf), import_outline=False, excluded_fields=["/Annots"])
    for page in copy.pages:
        page.merge_page(PdfReader(io.BytesIO(stamp)).pages[0])
    return _written(copy)


def _written(writer: "PdfWriter") -> bytes:
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def prepare_logo(upload: bytes) -> bytes:
    """Turns an uploaded logo into a small PNG, since every stored certificate carries its own copy."""
    from PIL import Image

    prepared = io.BytesIO()
    try:
        with Image.open(io.BytesIO(upload), formats=["PNG", "JPEG"]) as picture:
            if picture.width * picture.height > LARGEST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            picture.verify()  # WeasyPrint tells Pillow to load cut-off files without complaint
        with Image.open(io.BytesIO(upload)) as picture:
            if picture.format == "JPEG" and upload.rfind(_JPEG_END) < upload.rfind(_JPEG_SCAN):
                raise ValueError
            logo = picture.convert("RGBA")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise Invalid(
            _("The logo must be a PNG or JPEG picture of at most 25 megapixels."), "logo"
        ) from error
    logo.thumbnail((LOGO_PIXELS, LOGO_PIXELS))
    logo.save(prepared, "PNG", optimize=True)
    return prepared.getvalue()
