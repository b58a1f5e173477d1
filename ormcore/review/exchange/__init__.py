"""The review away from the window: a page for an expert, and the answers that come back."""
