"""Competency certificates and their extension: rules C1 to C8."""
