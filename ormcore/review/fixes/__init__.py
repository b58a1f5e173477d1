"""The edits that bring a schema in line with an answer."""
