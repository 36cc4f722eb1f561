"""The written declaration that follows learning."""
