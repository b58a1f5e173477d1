"""One population of a whole schema, as rows of its tables."""
