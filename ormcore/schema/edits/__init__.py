"""Changes to a schema. Each returns a new, sound schema, or raises EditError with the reason."""
