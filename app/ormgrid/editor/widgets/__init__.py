"""The fields, lists and panes that the editor's forms are made of."""
