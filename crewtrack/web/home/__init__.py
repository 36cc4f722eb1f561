"""Where each role lands, and the lists behind a lobby's figures."""
