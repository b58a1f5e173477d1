"""The tree of nodes behind a grid, and the steps that change it."""
