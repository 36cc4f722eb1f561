"""Import and export, and the first-run guide."""
