"""R14: one journey is credited once, in however many shapes it is reported."""
