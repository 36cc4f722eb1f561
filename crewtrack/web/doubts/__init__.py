"""To check: the records that may mean two things."""
