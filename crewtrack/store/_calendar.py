"""Dates as minutes in SQL, so that a run can be compared with a record that has only days."""

from typing import Any

from sqlalchemy import BigInteger
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.expression import FunctionElement

from crewtrack.rules.dates import MINUTES_A_DAY

_JULIAN_DAY_BEFORE_THE_CALENDAR = 1721424.5


class FirstMinuteOf(FunctionElement[int]):
    """The `rules.dates.Minute` at which a date begins."""

    type = BigInteger()
    inherit_cache = True


@compiles(FirstMinuteOf, "sqlite")
def _in_sqlite(element: FirstMinuteOf, compiler: SQLCompiler, **options: Any) -> str:
    day = compiler.process(element.clauses, **options)
    return f"(CAST(julianday({day}) - {_JULIAN_DAY_BEFORE_THE_CALENDAR} AS INTEGER) * {MINUTES_A_DAY})"


@compiles(FirstMinuteOf)
def _in_postgresql(element: FirstMinuteOf, compiler: SQLCompiler, **options: Any) -> str:
    day = compiler.process(element.clauses, **options)
    return f"(CAST({day} - DATE '0001-01-01' + 1 AS BIGINT) * {MINUTES_A_DAY})"
