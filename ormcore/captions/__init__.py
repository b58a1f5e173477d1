"""What a reader sees for each instance: a name, and a short id beside it."""
