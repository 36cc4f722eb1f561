"""Breaches, and the notes on them."""
