"""Competency certificates and their extensions (C1 to C8)."""
