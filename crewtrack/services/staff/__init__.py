"""Lobbies and the people in them."""
