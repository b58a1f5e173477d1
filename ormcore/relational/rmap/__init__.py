"""Tables for any schema, by Halpin's relational mapping procedure (Rmap)."""
