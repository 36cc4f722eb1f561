"""Lobbies, what they require, and their opening."""
