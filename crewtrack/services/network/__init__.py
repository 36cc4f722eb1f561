"""Stations, sections and changes to the line."""
