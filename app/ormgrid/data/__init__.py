"""Real rows in the window: choosing them, and how they meet the model."""
