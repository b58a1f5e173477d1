"""The SQL menu: the tables for a model, test data, and the migration of a schema from SQL."""
