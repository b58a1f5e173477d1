"""What the modeller types: fact types, readings and lists of values."""
