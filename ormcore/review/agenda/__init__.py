"""The questions of a whole schema in the order to ask them, and what it says of each type."""
