"""Note each lobby's last change"""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("lobbies", sa.Column("last_change", sa.Text(), server_default="", nullable=False))
