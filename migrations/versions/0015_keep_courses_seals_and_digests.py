"""Keep courses, seals and digests"""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "courses",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("seats", sa.Integer(), nullable=False),
        sa.Column("grades", sa.JSON(), nullable=False),
        sa.Column("renews", sa.Text(), nullable=True),
        sa.Column("shares", sa.JSON(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_courses_entered_in")),
        sa.ForeignKeyConstraint(["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_courses_withdrawn_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_courses")),
    )
    op.create_table(
        "seal_keys",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("pkcs12", sa.LargeBinary(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_seal_keys_entered_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seal_keys")),
    )
    op.create_table(
        "course_places",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column(
            "state",
            sa.Enum(
                "nominated",
                "accepted",
                "waiting",
                "returned",
                "passed",
                "failed",
                "absent",
                name="placestate",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("absence_id", sa.Integer(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["absence_id"], ["absences.id"], name=op.f("fk_course_places_absence_id")),
        sa.ForeignKeyConstraint(["course_id"], ["courses.id"], name=op.f("fk_course_places_course_id")),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_course_places_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_course_places_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_course_places_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_course_places")),
    )
    with op.batch_alter_table("course_places", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_course_places_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_course_places_person_id"), ["person_id"], unique=False)

    op.create_table(
        "mentions",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("by_mail", sa.Boolean(), nullable=False),
        sa.Column("tried_at", sa.DateTime(), nullable=False),
        sa.Column("is_sent", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_mentions_user_id")),
        sa.PrimaryKeyConstraint("user_id", "key", "by_mail", name=op.f("pk_mentions")),
    )
    op.create_table(
        "course_results",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("place_id", sa.Integer(), nullable=False),
        sa.Column(
            "result",
            sa.Enum(
                "nominated",
                "accepted",
                "waiting",
                "returned",
                "passed",
                "failed",
                "absent",
                name="placestate",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("days_attended", sa.Integer(), nullable=False),
        sa.Column("marks", sa.Integer(), nullable=True),
        sa.Column("remark", sa.Text(), nullable=False),
        sa.Column("certificate_id", sa.Integer(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["certificate_id"], ["certificates.id"], name=op.f("fk_course_results_certificate_id")
        ),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_course_results_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_course_results_person_id")),
        sa.ForeignKeyConstraint(["place_id"], ["course_places.id"], name=op.f("fk_course_results_place_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_course_results_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_course_results")),
    )
    with op.batch_alter_table("course_results", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_course_results_person_id"), ["person_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_course_results_place_id"), ["place_id"], unique=False)

    op.create_table(
        "signings",
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("token_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_signings_entered_in")),
        sa.ForeignKeyConstraint(["token_id"], ["api_tokens.id"], name=op.f("fk_signings_token_id")),
        sa.PrimaryKeyConstraint("entered_in", name=op.f("pk_signings")),
    )
    with op.batch_alter_table("api_tokens", schema=None) as batch_op:
        batch_op.add_column(sa.Column("made_by", sa.Text(), nullable=True))
        batch_op.add_column(sa.Column("may_sign", sa.Boolean(), server_default=sa.true(), nullable=False))

    with op.batch_alter_table("users", schema=None) as batch_op:
        batch_op.add_column(sa.Column("mail", sa.Text(), server_default="", nullable=False))
        batch_op.add_column(sa.Column("wants_digest", sa.Boolean(), server_default=sa.true(), nullable=False))
