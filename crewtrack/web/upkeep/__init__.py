"""Backing up, restoring on a new PC, and confirming the date."""
