"""The first run of a training institute that keeps no road learning."""
