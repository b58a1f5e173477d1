"""The plausibility check, and the one list of a document's problems."""
