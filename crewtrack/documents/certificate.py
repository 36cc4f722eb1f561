"""The competency certificate: one A4 page in Hindi and English, whatever the language in force."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from crewtrack.documents.pdf import render_pdf
from crewtrack.errors import Invalid
from crewtrack.i18n import _, speaking
from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.certificates.schemes import SchemeEdition
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade

LOGO_PIXELS = 300
_JPEG_SCAN = b"\xff\xda"
_JPEG_END = b"\xff\xd9"
LARGEST_LOGO_PIXELS = 25_000_000


@dataclass(frozen=True)
class Institute:
    name: str = ""
    name_in_hindi: str = ""
    logo: bytes | None = None
    """As `prepare_logo` returns it."""

    @property
    def logo_url(self) -> str | None:
        return f"data:image/png;base64,{base64.b64encode(self.logo).decode()}" if self.logo else None


@dataclass(frozen=True)
class PrintedSignature:
    act: Act
    name: str
    designation: str
    signed_on: date
    remark: str = ""


@dataclass(frozen=True)
class PrintedExtension:
    """One that was made on paper has no signatures here."""

    granted_on: date
    until: date
    examined_on: date | None = None
    signatures: Sequence[PrintedSignature] = ()


@dataclass(frozen=True)
class PrintedCertificate:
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

    @property
    def in_qr_code(self) -> str:
        until = max([self.first_expiry, *(one.until for one in self.extensions)])
        facts = (
            f"Certificate {self.number}",
            f"{self.holder_name[:60]}, {self.grade}",
            f"Valid until {show_date(until)}",
        )
        return self.verify_url or "\n".join((*facts, f"Check code {self.short_code}"))


def draw_certificate(certificate: PrintedCertificate, *, made_up: bool = False) -> bytes:
    import segno

    with speaking("hi"):
        grade_in_hindi = certificate.grade.label
    with speaking("en"):
        return render_pdf(
            "certificate.html",
            made_up=made_up,
            certificate=certificate,
            grade_in_hindi=grade_in_hindi,
            qr_code=segno.make_qr(certificate.in_qr_code, error="m", encoding="utf-8").png_data_uri(scale=8),
        )


def join_certificates(pdfs: Sequence[bytes]) -> bytes:
    from pypdf import PdfWriter

    whole = PdfWriter()
    file = io.BytesIO()
    for pdf in pdfs:
        whole.append(
            io.BytesIO(pdf), import_outline=False, excluded_fields=["/Annots"]
        )  # a seal holds for its own file only
    whole.write(file)
    return file.getvalue()


def prepare_logo(upload: bytes) -> bytes:
    """A small PNG, since every stored certificate carries its own copy."""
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
