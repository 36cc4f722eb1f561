"""Stamp each replay of a person in doubt"""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.add_column("people_in_doubt", sa.Column("stamp", sa.Text(), server_default="", nullable=False))
