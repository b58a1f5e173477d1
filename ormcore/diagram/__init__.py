"""The ORM 2 diagram of part of a schema: its content, its layout, and the marks that draw it."""
