"""The state of the backups, and confirming the date."""
