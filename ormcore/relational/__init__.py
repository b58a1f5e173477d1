"""Tables and columns, their mapping to and from roles, and the SQL for a rule."""
