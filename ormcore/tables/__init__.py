"""A population seen through a tree: what every view and export draws."""
