"""The monthly due list, on screen, as files, and frozen as issued."""
