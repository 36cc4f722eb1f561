"""Competency certificates. Names and designations are kept as they stood when each thing was signed."""

from datetime import date, datetime

from sqlalchemy import Dialect, ForeignKey, String, TypeDecorator, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.rules.certificates.chain import Act, ExtensionState
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.store.models.base import Base, Record
from crewtrack.store.models.staff import Person, PersonRecord


class _SchemeCode(TypeDecorator[str]):
    """A scheme's code. It is read as a `Scheme` if that scheme comes with the product."""

    impl = String(32)
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and str(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> str | None:
        return Scheme.__members__.get((value or "").upper(), value)


class Certificate(PersonRecord):
    """A certificate that was issued here, or entered from paper."""

    __tablename__ = "certificates"

    number: Mapped[str] = mapped_column(index=True)  # two institutes' papers may share one
    scheme: Mapped[str] = mapped_column(_SchemeCode)  # `rule_books.scheme_of` gives its rules
    tested_on: Mapped[date]
    first_expiry: Mapped[date]
    holder_name: Mapped[str]
    crew_id: Mapped[str]
    grade: Mapped[Grade]
    lobby: Mapped[str]
    issuer_name: Mapped[str]
    issuer_designation: Mapped[str]
    issued_on: Mapped[date | None]  # none: the original is on paper
    token: Mapped[str] = mapped_column(unique=True)  # the unguessable part of its QR address

    person: Mapped[Person] = relationship(viewonly=True)


class CertificateRecord(Record):
    """Any record that belongs to one certificate."""

    __abstract__ = True

    certificate_id: Mapped[int] = mapped_column(ForeignKey("certificates.id"), index=True, sort_order=-1)


class CertificateOrder(CertificateRecord):
    """A suspension, reinstatement or revocation."""

    __tablename__ = "certificate_orders"

    day: Mapped[date]
    kind: Mapped[OrderKind]
    reason: Mapped[str]
    name: Mapped[str | None]  # none: it came in a file
    designation: Mapped[str | None]


class CertificateGrade(CertificateRecord):
    """An issuer's word that the test was for a higher grade than the person then had (C11)."""

    __tablename__ = "certificate_grades"

    grade: Mapped[Grade]


class PaperOffer(PersonRecord):
    """A paper certificate or reinstatement that would end a bar, and so waits for an issuer (C8).

    It counts for nothing. Approving it enters the real record; approving or refusing it withdraws the offer.
    """

    __tablename__ = "paper_offers"

    number: Mapped[str]
    tested_on: Mapped[date]
    valid_until: Mapped[date | None]
    scheme: Mapped[str | None]
    issued_by: Mapped[str | None]
    extended_on: Mapped[date | None]
    extended_until: Mapped[date | None]
    order: Mapped[OrderKind | None]
    order_on: Mapped[date | None]
    reason: Mapped[str | None]
    tested_for: Mapped[Grade | None]

    person: Mapped[Person] = relationship(viewonly=True)


class Extension(CertificateRecord):
    """A request and what became of it. One made on paper has no signatures."""

    __tablename__ = "extensions"

    grade: Mapped[Grade]  # at the request: it chooses the chain
    requested_on: Mapped[date]
    state: Mapped[ExtensionState] = mapped_column(index=True)
    granted_on: Mapped[date | None]
    valid_until: Mapped[date | None]

    certificate: Mapped[Certificate] = relationship()
    signatures: Mapped[list["Signature"]] = relationship(order_by="Signature.id", lazy="selectin")


class Signature(Base):
    """One step on a request for an extension, with who took it."""

    __tablename__ = "extension_signatures"

    id: Mapped[int] = mapped_column(primary_key=True)
    extension_id: Mapped[int] = mapped_column(ForeignKey("extensions.id"), index=True)
    act: Mapped[Act]
    role: Mapped[Role]
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    staff_id: Mapped[int | None] = mapped_column(ForeignKey("people.id"))
    name: Mapped[str]
    designation: Mapped[str]
    signed_at: Mapped[datetime]
    examined_on: Mapped[date | None]
    remark: Mapped[str]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))


class CertificateRevision(Base):
    """A PDF as it was drawn. Its audit entry has the digest too."""

    __tablename__ = "certificate_revisions"
    __table_args__ = (UniqueConstraint("certificate_id", "revision"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    certificate_id: Mapped[int] = mapped_column(ForeignKey("certificates.id"))
    revision: Mapped[int]
    drawn_on: Mapped[date]
    valid_until: Mapped[date]
    sha256: Mapped[str]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))
    pdf: Mapped[bytes] = mapped_column(deferred=True)


class SealKey(Base):
    """The installation's seal. The latest is in use; the others are kept to show which seals were ours."""

    __tablename__ = "seal_keys"

    id: Mapped[int] = mapped_column(primary_key=True)
    sha256: Mapped[str]  # the fingerprint of its certificate
    pkcs12: Mapped[bytes]
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"))


class Signing(Base):
    """How the signature of an audit entry was made (C10). The oldest entries have none."""

    __tablename__ = "signings"

    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"), primary_key=True)
    token_id: Mapped[int | None] = mapped_column(ForeignKey("api_tokens.id"))  # none: by password
