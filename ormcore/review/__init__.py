"""Validation by example: questions about a schema, their answers, and the edits that follow."""
