"""Timetables, and planning a lobby's road learning on them."""
