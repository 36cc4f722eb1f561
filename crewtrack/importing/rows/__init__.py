"""From sheets of cells to typed rows. Nothing here knows the database."""
