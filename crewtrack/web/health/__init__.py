"""For a proxy or a monitor: whether this process can answer."""
