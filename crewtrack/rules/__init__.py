"""The rule book as pure functions over frozen values."""
