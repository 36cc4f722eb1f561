"""The register of last trips, and the 15-day notices."""
