"""What a diagram shows, before any of it has a place."""
