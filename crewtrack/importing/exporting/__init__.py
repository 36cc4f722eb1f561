"""All records, written in the forms that the importer reads."""
