"""Where tables, arrows and the tooltip go on the canvas."""
