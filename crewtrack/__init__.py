"""Crew competency and road-learning tracker for Indian railways."""

__version__ = "0.3.0"
