"""Choosing a rule book, after seeing what it would change."""
