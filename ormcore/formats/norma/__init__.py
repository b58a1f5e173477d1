"""NORMA's .orm files: reading them, and writing edits back into a copy."""
