"""Several files that are checked and imported together, with the questions that they raise."""
