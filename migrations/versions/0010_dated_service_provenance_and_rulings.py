"""Dated service, provenance and rulings"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "holds",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("first_id", sa.Integer(), nullable=False),
        sa.Column("last_id", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_holds_entered_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_holds")),
    )
    with op.batch_alter_table("holds", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_holds_entered_in"), ["entered_in"], unique=False)
        batch_op.create_index(batch_op.f("ix_holds_record_last_id"), ["record", "last_id"], unique=False)

    op.create_table(
        "held_rows",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=True),
        sa.Column("lobbies", sa.JSON(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("run", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("decided_in", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["decided_in"], ["audit_entries.id"], name=op.f("fk_held_rows_decided_in")),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_held_rows_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_held_rows_person_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_held_rows")),
    )
    with op.batch_alter_table("held_rows", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_held_rows_person_id"), ["person_id"], unique=False)

    op.create_table(
        "leavings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("back_on", sa.Date(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_leavings_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_leavings_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_leavings_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_leavings")),
    )
    with op.batch_alter_table("leavings", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_leavings_person_id"), ["person_id"], unique=False)

    op.create_table(
        "postings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("crew_id", sa.Text(), nullable=False),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.Column("roster", sa.JSON(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_postings_entered_in")),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_postings_lobby_id")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_postings_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_postings_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_postings")),
    )
    with op.batch_alter_table("postings", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_postings_person_id"), ["person_id"], unique=False)

    op.create_table(
        "rulings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("first_id", sa.Integer(), nullable=False),
        sa.Column("second_id", sa.Integer(), nullable=False),
        sa.Column("ruling", sa.String(32), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_rulings_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_rulings_person_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rulings")),
    )
    with op.batch_alter_table("rulings", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_rulings_first_id"), ["first_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_rulings_person_id"), ["person_id"], unique=False)

    op.create_table(
        "service_periods",
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("begins", sa.BigInteger(), nullable=False),
        sa.Column("ends", sa.BigInteger(), nullable=False),
        sa.Column("crew_id", sa.Text(), nullable=False),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.Column("grade", sa.String(32), nullable=False),
        sa.Column("roster", sa.JSON(), nullable=False),
        sa.Column("left_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_service_periods_lobby_id")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_service_periods_person_id")),
        sa.PrimaryKeyConstraint("person_id", "first_day", name=op.f("pk_service_periods")),
    )
    with op.batch_alter_table("service_periods", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_service_periods_lobby_id"), ["lobby_id"], unique=False)

    op.create_table(
        "repeats",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("standing_id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("wholly", sa.Boolean(), nullable=False),
        sa.Column("in_doubt", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_repeats_person_id")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_repeats_run_id")),
        sa.ForeignKeyConstraint(["standing_id"], ["runs.id"], name=op.f("fk_repeats_standing_id")),
        sa.PrimaryKeyConstraint("run_id", "standing_id", name=op.f("pk_repeats")),
    )
    with op.batch_alter_table("repeats", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_repeats_person_id"), ["person_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_repeats_standing_id"), ["standing_id"], unique=False)

    with op.batch_alter_table("people", schema=None) as batch_op:
        batch_op.add_column(sa.Column("graded_on", sa.Date(), nullable=True))

    with op.batch_alter_table("sections", schema=None) as batch_op:
        batch_op.add_column(sa.Column("former_names", sa.JSON(), server_default="[]", nullable=False))
