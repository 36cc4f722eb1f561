"""A made-up division, generated from a seed and loaded through the real services."""
