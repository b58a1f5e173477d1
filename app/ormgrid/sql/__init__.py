"""The migration script and the test data of a schema that was read from SQL."""
