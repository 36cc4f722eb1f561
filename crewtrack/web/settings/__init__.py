"""The readings of the rules that a railway may change."""
