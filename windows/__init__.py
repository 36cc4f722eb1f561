"""Builds the Windows installer and portable zip on Debian. See `make windows`."""
