"""The commands that change a grid, and their menus."""
