"""PDF and spreadsheet writers: plain values in, bytes out."""
