"""Who changed what, and the inquiry file."""
