"""From a catalog of tables to a schema, as a modeller would draw it."""
