"""Extra trips and opening entries, and the branch officer's say in them."""
