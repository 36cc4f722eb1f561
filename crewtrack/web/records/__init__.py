"""Withdrawing a wrong record, or correcting its date."""
