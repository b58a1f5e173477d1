"""The layout and painting of one table, and of what lies over the tables."""
