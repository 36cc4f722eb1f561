"""Road learning"""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "audit_entries",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=True),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=True),
        sa.Column("lobby_id", sa.Integer(), nullable=True),
        sa.Column("import_id", sa.Integer(), nullable=True),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_entries")),
    )
    with op.batch_alter_table("audit_entries", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_audit_entries_at"), ["at"], unique=False)
        batch_op.create_index(batch_op.f("ix_audit_entries_import_id"), ["import_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_audit_entries_person_id"), ["person_id"], unique=False)

    op.create_table(
        "lobbies",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("scheme", sa.Text(), nullable=True),
        sa.Column("requires_certificates", sa.Boolean(), nullable=False),
        sa.Column("required_tests", sa.JSON(), nullable=False),
        sa.Column("opening_closed_on", sa.Date(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lobbies")),
        sa.UniqueConstraint("code", name=op.f("uq_lobbies_code")),
    )
    op.create_table(
        "routes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("stations", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_routes")),
    )
    op.create_table(
        "settings",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_settings")),
    )
    op.create_table(
        "stations",
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("code", name=op.f("pk_stations")),
    )
    op.create_table(
        "submissions",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_submissions")),
    )
    op.create_table(
        "line_changes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column(
            "kind",
            sa.Enum(
                "ibs",
                "signal",
                "new_line",
                "automatic",
                "realignment",
                name="changekind",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("line", sa.Text(), nullable=True),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_line_changes_entered_in")
        ),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_line_changes_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_line_changes_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_line_changes")),
    )
    op.create_table(
        "people",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("crew_id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column(
            "grade",
            sa.Enum(
                "LPG",
                "LPP",
                "LPM",
                "LPS",
                "MMAN",
                "ALP",
                "SALP",
                "TM",
                "SM",
                "ASM",
                "SS",
                "SMR",
                "CM",
                "MTS",
                name="grade",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.Column("roster", sa.JSON(), nullable=False),
        sa.Column("retired_on", sa.Date(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_people_entered_in")),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_people_lobby_id")),
        sa.ForeignKeyConstraint(["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_people_withdrawn_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_people")),
        sa.UniqueConstraint("crew_id", name=op.f("uq_people_crew_id")),
    )
    with op.batch_alter_table("people", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_people_lobby_id"), ["lobby_id"], unique=False)

    op.create_table(
        "sections",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("km", sa.JSON(), nullable=False),
        sa.Column("lobbies", sa.JSON(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_sections_entered_in")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_sections_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_sections_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sections")),
        sa.UniqueConstraint("name", name=op.f("uq_sections_name")),
    )
    op.create_table(
        "station_aliases",
        sa.Column("alias", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["code"], ["stations.code"], name=op.f("fk_station_aliases_code")),
        sa.PrimaryKeyConstraint("alias", name=op.f("pk_station_aliases")),
    )
    op.create_table(
        "stretches",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("start_code", sa.Text(), nullable=False),
        sa.Column("end_code", sa.Text(), nullable=False),
        sa.Column(
            "territory",
            sa.Enum("plain", "ghat", "automatic", name="territory", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("extra_lines", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["end_code"], ["stations.code"], name=op.f("fk_stretches_end_code")),
        sa.ForeignKeyConstraint(["start_code"], ["stations.code"], name=op.f("fk_stretches_start_code")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stretches")),
        sa.UniqueConstraint("start_code", "end_code", name=op.f("uq_stretches_start_code_end_code")),
    )
    op.create_table(
        "declarations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("section", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_declarations_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_declarations_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_declarations_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_declarations_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_declarations")),
    )
    with op.batch_alter_table("declarations", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_declarations_person_id"), ["person_id"], unique=False)

    op.create_table(
        "extra_orders",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("trips", sa.Integer(), nullable=False),
        sa.Column("approved_by", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_extra_orders_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_extra_orders_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_extra_orders_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_extra_orders_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_extra_orders")),
    )
    with op.batch_alter_table("extra_orders", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_extra_orders_person_id"), ["person_id"], unique=False)

    op.create_table(
        "former_ids",
        sa.Column("crew_id", sa.Text(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.Column("left_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_former_ids_lobby_id")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_former_ids_person_id")),
        sa.PrimaryKeyConstraint("crew_id", name=op.f("pk_former_ids")),
    )
    with op.batch_alter_table("former_ids", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_former_ids_person_id"), ["person_id"], unique=False)

    op.create_table(
        "memories",
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_memories_person_id")),
        sa.PrimaryKeyConstraint("person_id", name=op.f("pk_memories")),
    )
    op.create_table(
        "opening_entries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("section", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_opening_entries_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_opening_entries_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_opening_entries_route_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_opening_entries_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_opening_entries")),
    )
    with op.batch_alter_table("opening_entries", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_opening_entries_person_id"), ["person_id"], unique=False)

    op.create_table(
        "promotions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column(
            "from_grade",
            sa.Enum(
                "LPG",
                "LPP",
                "LPM",
                "LPS",
                "MMAN",
                "ALP",
                "SALP",
                "TM",
                "SM",
                "ASM",
                "SS",
                "SMR",
                "CM",
                "MTS",
                name="grade",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column(
            "to_grade",
            sa.Enum(
                "LPG",
                "LPP",
                "LPM",
                "LPS",
                "MMAN",
                "ALP",
                "SALP",
                "TM",
                "SM",
                "ASM",
                "SS",
                "SMR",
                "CM",
                "MTS",
                name="grade",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("officiating", sa.Boolean(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_promotions_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_promotions_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_promotions_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_promotions")),
    )
    with op.batch_alter_table("promotions", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_promotions_person_id"), ["person_id"], unique=False)

    op.create_table(
        "runs",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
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
        sa.Column("opening", sa.Boolean(), nullable=False),
        sa.Column("train", sa.Text(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_runs_entered_in")),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_runs_person_id")),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name=op.f("fk_runs_route_id")),
        sa.ForeignKeyConstraint(["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_runs_withdrawn_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_runs")),
    )
    with op.batch_alter_table("runs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_runs_person_id_departs"), ["person_id", "departs"], unique=False)

    op.create_table(
        "users",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("full_name", sa.Text(), nullable=False),
        sa.Column("designation", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("roles", sa.JSON(), nullable=False),
        sa.Column("all_lobbies", sa.Boolean(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=True),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("disabled", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_users_person_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_users")),
        sa.UniqueConstraint("name", name=op.f("uq_users_name")),
    )
    op.create_table(
        "api_tokens",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_api_tokens_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_api_tokens")),
        sa.UniqueConstraint("digest", name=op.f("uq_api_tokens_digest")),
    )
    op.create_table(
        "breaches",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("departs", sa.BigInteger(), nullable=False),
        sa.Column("faults", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_breaches_person_id")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_breaches_run_id")),
        sa.PrimaryKeyConstraint("run_id", name=op.f("pk_breaches")),
    )
    with op.batch_alter_table("breaches", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_breaches_person_id_departs"), ["person_id", "departs"], unique=False
        )

    op.create_table(
        "user_lobbies",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("lobby_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["lobby_id"], ["lobbies.id"], name=op.f("fk_user_lobbies_lobby_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_user_lobbies_user_id")),
        sa.PrimaryKeyConstraint("user_id", "lobby_id", name=op.f("pk_user_lobbies")),
    )
