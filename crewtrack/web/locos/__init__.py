"""The loco types that a person is passed for."""
