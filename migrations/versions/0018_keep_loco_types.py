"""Keep the loco types that people are passed for"""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.create_table(
        "loco_passes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("loco", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_loco_passes_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_loco_passes_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_loco_passes_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_loco_passes")),
    )
    op.create_index(op.f("ix_loco_passes_person_id"), "loco_passes", ["person_id"])
