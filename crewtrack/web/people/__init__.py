"""Adding, correcting, transferring and retiring staff."""
