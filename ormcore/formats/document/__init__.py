"""The .ormgrid document: one versioned UTF-8 JSON file."""
