"""Absences, and what is owed on return."""
