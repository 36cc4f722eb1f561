"""Absences, other tests and bookings"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "absences",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column(
            "kind",
            sa.Enum(
                "leave",
                "sickness",
                "training",
                "deputation",
                "suspension",
                name="absencekind",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_absences_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_absences_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_absences_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_absences")),
    )
    with op.batch_alter_table("absences", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_absences_person_id"), ["person_id"], unique=False)

    op.create_table(
        "other_tests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("test", sa.Text(), nullable=False),
        sa.Column("due_date", sa.Date(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_other_tests_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_other_tests_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_other_tests_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_other_tests")),
    )
    with op.batch_alter_table("other_tests", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_other_tests_person_id"), ["person_id"], unique=False)

    op.create_table(
        "bookings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("leaves_at", sa.Time(), nullable=True),
        sa.Column("section", sa.Text(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column(
            "duty",
            sa.Enum("working", "learning", "spare", name="duty", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("by_night", sa.Boolean(), nullable=False),
        sa.Column("line", sa.Text(), nullable=True),
        sa.Column("train", sa.Text(), nullable=True),
        sa.Column(
            "state",
            sa.Enum(
                "booked", "done", "missed", "cancelled", name="bookingstate", native_enum=False, length=32
            ),
            nullable=False,
        ),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("run_id", sa.Integer(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_bookings_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_bookings_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_bookings_route_id")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_bookings_run_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_bookings_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bookings")),
    )
    with op.batch_alter_table("bookings", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_bookings_day"), ["day"], unique=False)
        batch_op.create_index(batch_op.f("ix_bookings_person_id"), ["person_id"], unique=False)
