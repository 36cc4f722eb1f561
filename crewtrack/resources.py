"""Where the folders that ship with the product are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# A wheel carries these folders inside the package; a checkout has them beside it.
_ROOT = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

MIGRATIONS = _ROOT / "migrations"
REPORTS = _ROOT / "reports"
TEMPLATES = _ROOT / "templates"
RULE_BOOKS = PACKAGE / "data" / "rule_books"
STATION_LIST = PACKAGE / "data" / "stations-datameet.csv"
TRANSLATIONS = PACKAGE / "translations"
