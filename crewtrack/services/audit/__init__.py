"""The audit trail as people read it, and the inquiry file."""
