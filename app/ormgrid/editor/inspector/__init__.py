"""The pane that edits the selected object type or fact type."""
