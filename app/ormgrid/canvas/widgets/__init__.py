"""The widgets around and over the canvas."""
