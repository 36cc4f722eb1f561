"""Changes to the line, and the order book."""
