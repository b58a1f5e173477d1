"""The main window, and the frame that every feature plugs into."""
