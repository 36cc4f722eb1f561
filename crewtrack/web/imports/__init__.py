"""Loading files, undoing an import, and exporting."""
