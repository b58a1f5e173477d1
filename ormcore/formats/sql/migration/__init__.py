"""The changes made to a schema, as SQL."""
