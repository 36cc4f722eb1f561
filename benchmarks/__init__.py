"""Speed and memory on seeded, made-up data, each figure beside a baseline from the same run."""
