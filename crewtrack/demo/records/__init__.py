"""The demo's further records: each module has `add(division)`, and they run in the order of their names."""
