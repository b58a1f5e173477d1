"""The dialogs that make one edit, and show its effect first."""
