"""Add notices, breach notes and issued due lists"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "issued_due_lists",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.Column("month", sa.Date(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_issued_due_lists_entered_in")
        ),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_issued_due_lists_lobby_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_issued_due_lists_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_issued_due_lists")),
    )
    with op.batch_alter_table("issued_due_lists", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_issued_due_lists_lobby_id"), ["lobby_id"], unique=False)

    op.create_table(
        "issued_files",
        sa.Column("list_id", sa.Integer(), nullable=False),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["list_id"], ["issued_due_lists.id"], name=op.f("fk_issued_files_list_id")),
        sa.PrimaryKeyConstraint("list_id", "format", name=op.f("pk_issued_files")),
    )
    op.create_table(
        "notices",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("section", sa.Text(), nullable=False),
        sa.Column("valid_until", sa.Date(), nullable=False),
        sa.Column("in_person", sa.Boolean(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_notices_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_notices_person_id")),
        sa.ForeignKeyConstraint(["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_notices_withdrawn_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notices")),
    )
    with op.batch_alter_table("notices", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_notices_person_id"), ["person_id"], unique=False)

    op.create_table(
        "breach_notes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_breach_notes_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_breach_notes_person_id")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_breach_notes_run_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_breach_notes_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_breach_notes")),
    )
    with op.batch_alter_table("breach_notes", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_breach_notes_person_id"), ["person_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_breach_notes_run_id"), ["run_id"], unique=False)
