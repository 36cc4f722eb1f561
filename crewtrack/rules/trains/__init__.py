"""Timetables, and road learning planned on their trains (R18)."""
