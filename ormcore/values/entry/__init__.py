"""Values that the user types or pastes."""
