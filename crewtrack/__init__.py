"""Crew competency and road-learning tracker for Indian railways."""
