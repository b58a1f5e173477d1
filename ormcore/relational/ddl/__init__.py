"""From a script or a database file to a catalog of tables."""
