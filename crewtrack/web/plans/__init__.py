"""Planning the month on real trains, keeping roads alive, and cover."""
