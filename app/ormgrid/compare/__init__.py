"""Compare With: how the open model differs in meaning from another, shown by examples."""
