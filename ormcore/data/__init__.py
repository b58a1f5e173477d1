"""Real rows: where they are, and what they say for and against a rule."""
