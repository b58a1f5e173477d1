"""The ORM diagram."""
