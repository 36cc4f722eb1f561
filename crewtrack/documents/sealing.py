"""The installation's seal on a PDF (PAdES).

Only a reader that checks signatures shows an alteration. A browser's viewer does not.
"""

import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date

_REASON = "The seal of this crewtrack installation. It is not an officer's legal digital signature."
_YEARS = timedelta(days=366)
_LEAST_RSA_BITS = 2048
_LEAST_EC_BITS = 256
_NOT_FOR_DOCUMENTS = frozenset(
    {
        ExtendedKeyUsageOID.SERVER_AUTH,
        ExtendedKeyUsageOID.CLIENT_AUTH,
        ExtendedKeyUsageOID.CODE_SIGNING,
        ExtendedKeyUsageOID.TIME_STAMPING,
        ExtendedKeyUsageOID.OCSP_SIGNING,
    }
)
_NOT_USED_FOR = ("key_encipherment", "data_encipherment", "key_agreement", "key_cert_sign", "crl_sign")

# pyHanko imports a cipher that the seal does not use; the warning would only alarm the user.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")


def new_key() -> bytes:
    """A new key, as PKCS#12 with no password. Its dates are wide, as a lobby's clock may be wrong."""
    key = rsa.generate_private_key(65537, 2048)
    now = datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "crewtrack installation seal")])
    others = dict.fromkeys((*_NOT_USED_FOR, "encipher_only", "decipher_only"), False)
    certificate = (
        x509.CertificateBuilder(
            name, name, key.public_key(), x509.random_serial_number(), now - 2 * _YEARS, now + 30 * _YEARS
        )
        .add_extension(
            x509.KeyUsage(digital_signature=True, content_commitment=True, **others), critical=True
        )
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, NoEncryption())


def unlocked_key(supplied: bytes, password: str) -> bytes:
    """A supplied PKCS#12 file without its password. Refuses a key that could not make a sound seal today."""
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(supplied, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        raise Invalid(_("That is no PKCS#12 file, or its password is wrong."), "key_file") from None
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise Invalid(_("The file must hold an RSA or EC key with its certificate."), "key_file")
    least_bits = _LEAST_RSA_BITS if isinstance(key, rsa.RSAPrivateKey) else _LEAST_EC_BITS
    if key.key_size < least_bits:
        sizes = {"bits": key.key_size, "least": least_bits}
        raise Invalid(
            _("That key is too weak: it has %(bits)s bits, and needs %(least)s.", **sizes), "key_file"
        )
    if certificate.not_valid_after_utc < datetime.now(UTC):
        raise Invalid(_("That key's certificate has expired."), "key_file")
    if certificate.not_valid_before_utc > datetime.now(UTC):
        first_day = show_date(certificate.not_valid_before_utc)
        raise Invalid(_("That key is not valid until %(day)s.", day=first_day), "key_file")
    if not _is_for_signing(certificate):
        raise Invalid(_("That key is not for signing documents. Ask for a signing key."), "key_file")
    return pkcs12.serialize_key_and_certificates(None, key, certificate, chain, NoEncryption())


def _is_for_signing(certificate: x509.Certificate) -> bool:
    """A certificate that names no uses may be used for anything."""
    for extension in certificate.extensions:
        uses = extension.value
        if isinstance(uses, x509.KeyUsage) and not (uses.digital_signature or uses.content_commitment):
            return False
        if isinstance(uses, x509.ExtendedKeyUsage) and _NOT_FOR_DOCUMENTS.issuperset(uses):
            return False
    return True


@lru_cache(maxsize=4)
def expiry(key: bytes) -> datetime:
    """The moment at which the key's certificate ends."""
    certificate = pkcs12.load_key_and_certificates(key, None)[1]
    assert certificate is not None  # no key is kept without one
    return certificate.not_valid_after_utc


@lru_cache(maxsize=4)  # loading a key checks its primes
def fingerprint(key: bytes) -> str:
    certificate = pkcs12.load_key_and_certificates(key, None)[1]
    return certificate.fingerprint(hashes.SHA256()).hex() if certificate else ""


def sealed(pdf: bytes, key: bytes) -> bytes:
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    about = signers.PdfSignatureMetadata(
        "Seal",
        md_algorithm="sha256",
        reason=_REASON,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    # With room set aside for the seal, the file is signed once, and not first for its size.
    room = 4096 + 2 * len(key)
    with ThreadPoolExecutor(1) as apart:  # pyHanko starts an event loop, and the caller's thread may have one
        signed: io.BytesIO = apart.submit(
            signers.sign_pdf, writer, about, _signer(key), bytes_reserved=room
        ).result()
    return signed.getvalue()


@lru_cache(maxsize=2)
def _signer(key: bytes) -> Any:
    from pyhanko.sign import signers

    return signers.SimpleSigner.load_pkcs12_data(key, [])
