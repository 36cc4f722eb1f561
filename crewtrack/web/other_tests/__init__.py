"""Medicals, refreshers and other tests."""
