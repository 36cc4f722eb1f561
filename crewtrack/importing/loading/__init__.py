"""From typed rows to records, through the same services that the forms use."""
