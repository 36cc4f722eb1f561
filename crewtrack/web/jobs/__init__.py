"""The progress and result of work done in the background."""
