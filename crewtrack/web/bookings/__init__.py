"""Booking runs, and following each to its end."""
