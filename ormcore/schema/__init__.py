"""Types, roles and constraints."""
