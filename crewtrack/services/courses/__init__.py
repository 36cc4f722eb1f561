"""Refresher courses: places on them, and their results (C9)."""
