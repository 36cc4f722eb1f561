"""R17: what waits for the supervisor to check, and settling it."""
