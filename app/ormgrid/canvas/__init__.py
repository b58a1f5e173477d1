"""The grid on screen: its tables, its arrows and its gestures."""
