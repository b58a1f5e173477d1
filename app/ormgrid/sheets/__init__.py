"""Spreadsheets in the window: offers to make a type of columns that repeat together."""
