"""Extension requests: the officers' inbox, and the page on which each is signed."""
