"""Certificates"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "certificates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column(
            "scheme", sa.Enum("dfccil", "ecor", name="scheme", native_enum=False, length=32), nullable=False
        ),
        sa.Column("tested_on", sa.Date(), nullable=False),
        sa.Column("first_expiry", sa.Date(), nullable=False),
        sa.Column("holder_name", sa.Text(), nullable=False),
        sa.Column("crew_id", sa.Text(), nullable=False),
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
        sa.Column("lobby", sa.Text(), nullable=False),
        sa.Column("issuer_name", sa.Text(), nullable=False),
        sa.Column("issuer_designation", sa.Text(), nullable=False),
        sa.Column("issued_on", sa.Date(), nullable=True),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_certificates_entered_in")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_certificates_person_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_certificates_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_certificates")),
        sa.UniqueConstraint("token", name=op.f("uq_certificates_token")),
    )
    with op.batch_alter_table("certificates", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_certificates_number"), ["number"], unique=False)
        batch_op.create_index(batch_op.f("ix_certificates_person_id"), ["person_id"], unique=False)

    op.create_table(
        "certificate_orders",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("certificate_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column(
            "kind",
            sa.Enum("suspend", "reinstate", "revoke", name="orderkind", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("designation", sa.Text(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["certificate_id"], ["certificates.id"], name=op.f("fk_certificate_orders_certificate_id")
        ),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_certificate_orders_entered_in")
        ),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_certificate_orders_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_certificate_orders")),
    )
    with op.batch_alter_table("certificate_orders", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_certificate_orders_certificate_id"), ["certificate_id"], unique=False
        )

    op.create_table(
        "certificate_revisions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("certificate_id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("drawn_on", sa.Date(), nullable=False),
        sa.Column("valid_until", sa.Date(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("pdf", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["certificate_id"], ["certificates.id"], name=op.f("fk_certificate_revisions_certificate_id")
        ),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_certificate_revisions_entered_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_certificate_revisions")),
        sa.UniqueConstraint(
            "certificate_id", "revision", name=op.f("uq_certificate_revisions_certificate_id_revision")
        ),
    )
    op.create_table(
        "extensions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("certificate_id", sa.Integer(), nullable=False),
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
        sa.Column("requested_on", sa.Date(), nullable=False),
        sa.Column(
            "state",
            sa.Enum(
                "requested",
                "recommended",
                "granted",
                "unsatisfactory",
                "refused",
                "withdrawn",
                "closed",
                name="extensionstate",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("granted_on", sa.Date(), nullable=True),
        sa.Column("valid_until", sa.Date(), nullable=True),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["certificate_id"], ["certificates.id"], name=op.f("fk_extensions_certificate_id")
        ),
        sa.ForeignKeyConstraint(["entered_in"], ["audit_entries.id"], name=op.f("fk_extensions_entered_in")),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["audit_entries.id"], name=op.f("fk_extensions_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_extensions")),
    )
    with op.batch_alter_table("extensions", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_extensions_certificate_id"), ["certificate_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_extensions_state"), ["state"], unique=False)

    op.create_table(
        "extension_signatures",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("extension_id", sa.Integer(), nullable=False),
        sa.Column(
            "act",
            sa.Enum(
                "request",
                "endorse",
                "fail",
                "countersign",
                "refuse",
                "withdraw",
                "close",
                name="act",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column(
            "role",
            sa.Enum(
                "admin",
                "lobby_supervisor",
                "branch_officer",
                "principal",
                "traffic_inspector",
                "signal_supervisor",
                "safety_officer",
                "area_officer",
                "operating_officer",
                "staff",
                "auditor",
                name="role",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("user_id", sa.Integer(), nullable=True),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("designation", sa.Text(), nullable=False),
        sa.Column("signed_at", sa.DateTime(), nullable=False),
        sa.Column("examined_on", sa.Date(), nullable=True),
        sa.Column("remark", sa.Text(), nullable=False),
        sa.Column("entered_in", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["entered_in"], ["audit_entries.id"], name=op.f("fk_extension_signatures_entered_in")
        ),
        sa.ForeignKeyConstraint(
            ["extension_id"], ["extensions.id"], name=op.f("fk_extension_signatures_extension_id")
        ),
        sa.ForeignKeyConstraint(["staff_id"], ["people.id"], name=op.f("fk_extension_signatures_staff_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_extension_signatures_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_extension_signatures")),
    )
    with op.batch_alter_table("extension_signatures", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_extension_signatures_extension_id"), ["extension_id"], unique=False
        )
