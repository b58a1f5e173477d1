"""Examples in words."""
