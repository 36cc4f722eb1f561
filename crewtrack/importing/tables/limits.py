"""How much one file may hold."""

from crewtrack.errors import Invalid
from crewtrack.i18n import _

MEGABYTE = 1_000_000
MOST_BYTES = 200 * MEGABYTE
MOST_UNPACKED_BYTES = 1000 * MEGABYTE
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Invalid(
            _("The file is larger than %(most)s MB. Split it into parts.", most=MOST_BYTES // MEGABYTE)
        )


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        message = _(
            "The workbook unpacks to more than %(most)s MB. Save it as CSV, or split it into parts.",
            most=MOST_UNPACKED_BYTES // MEGABYTE,
        )
        raise Invalid(message)


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        most = f"{MOST_ROWS:,}"
        raise Invalid(_("The file has more than %(most)s rows. Split it into parts.", most=most))


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise Invalid(
            _("The file has more than %(most)s columns. Remove those not needed.", most=MOST_COLUMNS)
        )
