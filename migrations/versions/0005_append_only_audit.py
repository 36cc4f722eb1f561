"""The database itself refuses to alter the audit trail"""

from alembic import op

revision = "0005"
down_revision = "0004"

REFUSAL = "'The audit trail is append-only.'"


def upgrade() -> None:
    if op.get_bind().dialect.name == "sqlite":
        for name, event in (
            ("update", "UPDATE ON audit_entries"),
            ("delete", "DELETE ON audit_entries"),
            # INSERT OR REPLACE deletes without firing a delete trigger.
            ("replace", "INSERT ON audit_entries WHEN NEW.id <= (SELECT max(id) FROM audit_entries)"),
        ):
            op.execute(
                f"CREATE TRIGGER audit_no_{name} BEFORE {event} BEGIN SELECT RAISE(ABORT, {REFUSAL}); END"
            )
        return
    op.execute(
        "CREATE OR REPLACE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION {REFUSAL}; END $$"
    )
    for name in ("update", "delete", "truncate"):
        op.execute(
            f"CREATE TRIGGER audit_no_{name} BEFORE {name.upper()} ON audit_entries "
            "FOR EACH STATEMENT EXECUTE FUNCTION audit_refuse()"
        )
