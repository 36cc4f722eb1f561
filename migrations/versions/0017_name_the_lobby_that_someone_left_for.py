"""Name the lobby that someone left for"""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("people", sa.Column("left_for", sa.Text(), nullable=True))
