"""A lobby's lists: what is due, what was breached, and the register of last trips."""
