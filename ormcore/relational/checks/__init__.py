"""What the condition of a CHECK accepts, and which constraints say the same."""
