"""What all tables, and all records, have in common."""

import enum
from typing import Any, ClassVar

from sqlalchemy import JSON, ColumnElement, Enum, ForeignKey, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column


class Base(DeclarativeBase):
    """The base of every table. It fixes how constraints are named and how Python types are stored."""

    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        list[str]: JSON,
        enum.Enum: Enum(
            enum.Enum,
            native_enum=False,
            length=32,
            values_callable=lambda kind: [member.value for member in kind],
        ),
    }


class Record(Base):
    """A row that is withdrawn when it is wrong, and never deleted.

    Its audit entries say who entered it, and who withdrew it and why. Each kind is declared in
    `services/record_kinds/`.
    """

    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-2)
    entered_in: Mapped[int] = mapped_column(ForeignKey("audit_entries.id"), sort_order=1)
    withdrawn_in: Mapped[int | None] = mapped_column(ForeignKey("audit_entries.id"), sort_order=1)

    @classmethod
    def in_force(cls) -> ColumnElement[bool]:
        """The condition for records that have not been withdrawn."""
        return cls.withdrawn_in.is_(None)


class Versioned:
    """A row that is edited in place. An edit must name the version that it was made from."""

    version: Mapped[int] = mapped_column(default=1, sort_order=1)
