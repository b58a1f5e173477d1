"""What there is to ask about a schema, and the example that each question is put with."""
