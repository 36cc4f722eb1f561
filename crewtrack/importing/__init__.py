"""Files in: bytes to a table, the table to typed rows, the rows to the services."""
