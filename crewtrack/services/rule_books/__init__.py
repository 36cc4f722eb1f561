"""Choosing the road-learning rule book, and adding certificate schemes."""
