"""Keep what is needed to weigh one source against another"""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"

_HOLD_SPAN = 32


def upgrade() -> None:
    op.add_column("runs", sa.Column("signed_on", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("runs", sa.Column("on_slip", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("imports", sa.Column("sha256", sa.Text(), nullable=True))
    op.create_table(
        "people_in_doubt",
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name=op.f("fk_people_in_doubt_person_id")),
        sa.PrimaryKeyConstraint("person_id", name=op.f("pk_people_in_doubt")),
    )
    # A run that was entered by hand and closed a booking was marked as made.
    op.execute(
        "UPDATE runs SET on_slip = true WHERE id IN (SELECT run_id FROM bookings)"
        " AND (SELECT import_id FROM audit_entries WHERE audit_entries.id = runs.entered_in) IS NULL"
    )
    _cut_holds_of_runs()


def _cut_holds_of_runs() -> None:
    """No range may cross a multiple of the span, so that the holds of one run can be found by index."""
    names = ("id", "record", "first_id", "last_id", "entered_in")
    holds = sa.table("holds", *map(sa.column, names))
    connection = op.get_bind()
    for number, record, first, last, entry in connection.execute(
        sa.select(holds).where(holds.c.record == "runs", holds.c.last_id > holds.c.first_id)
    ).all():
        cuts = range(first - first % _HOLD_SPAN + _HOLD_SPAN, last + 1, _HOLD_SPAN)
        if cuts:
            connection.execute(holds.update().where(holds.c.id == number).values(last_id=cuts[0] - 1))
            common = {"record": record, "entered_in": entry}
            pieces = [common | {"first_id": cut, "last_id": min(last, cut + _HOLD_SPAN - 1)} for cut in cuts]
            connection.execute(holds.insert(), pieces)
