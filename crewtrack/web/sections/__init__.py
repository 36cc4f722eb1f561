"""Sections, with their stations and stretches."""
