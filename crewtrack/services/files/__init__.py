"""What is remembered about the files that lobbies bring."""
