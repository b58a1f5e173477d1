"""A comparison as people and programs read it, for one pair of schemas or for a class."""
