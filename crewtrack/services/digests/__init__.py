"""Telling each user, once, what waits for them: by mail, or on signing in."""
