"""The lapses to come."""
