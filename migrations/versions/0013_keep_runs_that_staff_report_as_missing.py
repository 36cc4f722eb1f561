"""Keep runs that staff report as missing"""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "reported_runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("departs", sa.BigInteger(), nullable=False),
        sa.Column("arrives", sa.BigInteger(), nullable=True),
        sa.Column(
            "duty",
            sa.Enum("working", "learning", "spare", name="duty", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("line", sa.Text(), nullable=True),
        sa.Column("train", sa.Text(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_reported_runs_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_reported_runs_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_reported_runs_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_reported_runs_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reported_runs")),
    )
    with op.batch_alter_table("reported_runs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_reported_runs_person_id"), ["person_id"], unique=False)
