"""The staff list and a person's page."""
