"""Rule books: a railway's figures as a TOML file, which the rest of the rules apply."""
