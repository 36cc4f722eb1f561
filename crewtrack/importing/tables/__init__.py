"""From a file's bytes to sheets of cells, whatever the file is called."""
