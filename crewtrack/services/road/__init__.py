"""The records of road learning, and the standing that follows from them."""
