"""Name the plan of each booking"""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.add_column("bookings", sa.Column("plan", sa.Integer(), nullable=True))
    op.create_index(op.f("ix_bookings_plan"), "bookings", ["plan"])
