"""Building and reading the schema."""
