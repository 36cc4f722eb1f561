"""Which keys may make the seal."""

from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12

from crewtrack.documents import sealing
from crewtrack.errors import Invalid
from crewtrack.services.certificates import pdfs, seals
from crewtrack.services.digests._inbox import Topic, inbox

FOR_ENCRYPTING = x509.KeyUsage(False, False, True, False, False, False, False, False, False)
FOR_A_WEB_SERVER = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.SERVER_AUTH])


def supplied(key=None, from_day=-1, until_day=400, use=None):
    key = key or ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "A made-up institute")])
    dates = (datetime.now(UTC) + timedelta(days=days) for days in (from_day, until_day))
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *dates)
    if use:
        builder = builder.add_extension(use, critical=True)
    certificate = builder.sign(key, hashes.SHA256())
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, NoEncryption())


@pytest.mark.parametrize(
    ("make", "refusal"),
    [
        (lambda: supplied(from_day=2), "not valid until"),
        (lambda: supplied(from_day=-9, until_day=-1), "has expired"),
        (lambda: supplied(rsa.generate_private_key(65537, 1024)), "too weak"),
        (lambda: supplied(ec.generate_private_key(ec.SECP224R1())), "too weak"),
        (lambda: supplied(use=FOR_ENCRYPTING), "not for signing"),
        (lambda: supplied(use=FOR_A_WEB_SERVER), "not for signing"),
    ],
)
def test_a_key_that_could_not_make_a_sound_seal_is_refused(make, refusal):
    with pytest.raises(Invalid, match=refusal):
        sealing.unlocked_key(make(), "")


@pytest.mark.databases("sqlite")
def test_the_issuer_is_warned_before_the_key_expires_and_an_expired_key_never_seals(
    office, clock, monkeypatch
):
    used = []
    monkeypatch.setattr(pdfs, "draw_certificate", lambda printed, made_up: b"")
    monkeypatch.setattr(sealing, "sealed", lambda pdf, key: used.append(key) or pdf)
    seals.replace_key(office.world.ctx, supplied(until_day=61))

    def is_warned():
        return Topic.SEAL in [item.topic for item in inbox(office.officer("principal"))]

    assert not is_warned()
    clock.shift(timedelta(days=2))
    assert is_warned()
    clock.shift(timedelta(days=60))
    office.issue()
    assert sealing.expiry(used[0]) > datetime.now(UTC)
    assert not is_warned()
