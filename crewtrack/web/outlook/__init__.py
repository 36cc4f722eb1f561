"""Keep roads alive: the roads that will lapse, their notices, and the duties that would keep them."""
