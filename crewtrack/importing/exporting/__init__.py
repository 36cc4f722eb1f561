"""Exporting all records, in the forms that the importer reads."""
