"""Refresher courses: the calendar, places, results, and demand."""
