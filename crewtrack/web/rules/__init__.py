"""The rules in force, explained."""
