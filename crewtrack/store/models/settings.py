"""The table of the installation's named settings."""

from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.store.models.base import Base


class Setting(Base):
    __tablename__ = "settings"

    key: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]  # JSON
