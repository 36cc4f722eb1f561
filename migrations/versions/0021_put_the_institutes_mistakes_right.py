"""Keep a course's organiser and details, paper that waits for an issuer, and the grade that a test was for"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    _widen_courses()
    _name_organisers()
    with op.batch_alter_table("course_results") as results:
        results.alter_column("marks", existing_type=sa.Integer(), type_=sa.Float(), existing_nullable=True)
    _create(
        "place_notices",
        ("place_id", "course_places"),
        sa.Column("news", sa.String(32), nullable=False),
        sa.Column("state_before", sa.String(32), nullable=False),
    )
    _create(
        "certificate_grades",
        ("certificate_id", "certificates"),
        sa.Column("grade", sa.String(32), nullable=False),
        _withdrawn_in("certificate_grades"),
    )
    _create(
        "paper_offers",
        ("person_id", "people"),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=False),
        *(
            sa.Column(name, sa.Date())
            for name in ("valid_until", "extended_on", "extended_until", "order_on")
        ),
        *(sa.Column(name, sa.Text()) for name in ("scheme", "issued_by", "reason")),
        *(sa.Column(name, sa.String(32)) for name in ("order", "tested_for")),
        _withdrawn_in("paper_offers"),
    )


def _widen_courses() -> None:
    for name, kind, default in (
        ("organiser_role", sa.String(32), "principal"),
        ("organiser_lobbies", sa.JSON(), "[]"),
        ("days_off", sa.JSON(), "[]"),
        ("reference", sa.Text(), ""),
        ("venue", sa.Text(), ""),
        ("reporting_time", sa.Text(), ""),
        ("version", sa.Integer(), "1"),
    ):
        op.add_column("courses", sa.Column(name, kind, server_default=default, nullable=False))
    op.add_column("courses", sa.Column("on_sundays", sa.Boolean(), server_default=sa.false(), nullable=False))


def _name_organisers() -> None:
    """A course on record belongs to the office of whoever added it."""
    database = op.get_bind()
    courses = sa.table(
        "courses", sa.column("id"), sa.column("organiser_role"), sa.column("organiser_lobbies", sa.JSON())
    )
    added_by = sa.text(
        "SELECT courses.id, users.id, users.roles FROM courses "
        "JOIN audit_entries ON audit_entries.id = courses.entered_in "
        "JOIN users ON users.id = audit_entries.user_id"
    )
    their_lobbies = sa.text(
        "SELECT code FROM lobbies JOIN user_lobbies ON lobby_id = lobbies.id "
        "WHERE user_id = :user ORDER BY code"
    )
    for course_id, user_id, roles in database.execute(added_by).all():
        is_officers = "operating_officer" in str(roles) and "principal" not in str(roles)
        database.execute(
            courses.update()
            .where(courses.c.id == course_id)
            .values(
                organiser_role="operating_officer" if is_officers else "principal",
                organiser_lobbies=list(database.scalars(their_lobbies, {"user": user_id})),
            )
        )


def _create(table: str, belongs_to: tuple[str, str], *columns: sa.Column[Any]) -> None:
    key, parent = belongs_to
    op.create_table(
        table,
        sa.Column("id", sa.Integer(), nullable=False),
        _points_to(parent, table, key),
        *columns,
        _points_to("audit_entries", table, "entered_in"),
        sa.PrimaryKeyConstraint("id", name=op.f(f"pk_{table}")),
    )
    op.create_index(op.f(f"ix_{table}_{key}"), table, [key])


def _withdrawn_in(table: str) -> sa.Column[int]:
    return _points_to("audit_entries", table, "withdrawn_in", nullable=True)


def _points_to(parent: str, table: str, column: str, *, nullable: bool = False) -> sa.Column[int]:
    link = sa.ForeignKey(f"{parent}.id", name=op.f(f"fk_{table}_{column}"))
    return sa.Column(column, sa.Integer(), link, nullable=nullable)
