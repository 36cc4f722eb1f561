"""Users, their API tokens and sign-ins, and what they have been told."""

from datetime import datetime

from sqlalchemy import Column, ForeignKey, Table, false, select, true
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.store.models.base import Base, Versioned
from crewtrack.store.models.staff import Lobby, Person

user_lobbies = Table(
    "user_lobbies",
    Base.metadata,
    Column("user_id", ForeignKey("users.id"), primary_key=True),
    Column("lobby_id", ForeignKey("lobbies.id"), primary_key=True),
)


class User(Versioned, Base):
    """Someone who can sign in, with their roles and lobbies."""

    __tablename__ = "users"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)  # to sign in with, in lower case
    full_name: Mapped[str]
    designation: Mapped[str]
    password_hash: Mapped[str]
    # Someone else chose the password, so it opens nothing but the page that replaces it.
    password_is_temporary: Mapped[bool] = mapped_column(default=False, server_default=false())
    roles: Mapped[list[str]]
    all_lobbies: Mapped[bool]
    person_id: Mapped[int | None] = mapped_column(ForeignKey("people.id"))
    language: Mapped[str | None]
    disabled: Mapped[bool] = mapped_column(default=False)
    last_signed_in: Mapped[datetime | None]
    mail: Mapped[str] = mapped_column(default="", server_default="")
    wants_digest: Mapped[bool] = mapped_column(default=True, server_default=true())

    lobbies: Mapped[list[Lobby]] = relationship(secondary=user_lobbies, lazy="joined", order_by=Lobby.code)
    person: Mapped[Person | None] = relationship()


MAY_SIGN_IN = ~User.disabled & ~(
    select(Person.id).where(Person.id == User.person_id, Person.left_on.is_not(None)).correlate(User).exists()
)
"""R16: a retired person's account stops with their service."""


class ApiToken(Base):
    """A secret by which a program acts as a user. Only its digest is stored."""

    __tablename__ = "api_tokens"

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    digest: Mapped[str] = mapped_column(unique=True)
    purpose: Mapped[str] = mapped_column(default="", server_default="")
    made_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]
    made_by: Mapped[str | None]  # none: before that was kept
    may_sign: Mapped[bool] = mapped_column(default=True, server_default=true())

    user: Mapped[User] = relationship()


class SignIn(Base):
    """A browser that is signed in. Its cookie has the secret, and this row has only the digest."""

    __tablename__ = "sign_ins"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    began_at: Mapped[datetime]


class WrongPassword(Base):
    """One failed attempt to sign in. It is kept only while it counts towards a lock-out."""

    __tablename__ = "wrong_passwords"

    id: Mapped[int] = mapped_column(primary_key=True)
    name_digest: Mapped[str]  # people do type their password in the name box
    address: Mapped[str]
    at: Mapped[datetime]


class Mention(Base):
    """One thing that a user is to be told once. Until it is sent, it is in the outbox."""

    __tablename__ = "mentions"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    by_mail: Mapped[bool] = mapped_column(primary_key=True)
    tried_at: Mapped[datetime]
    is_sent: Mapped[bool]
