"""Accounts: making them, recognising their owners, and looking after them."""
