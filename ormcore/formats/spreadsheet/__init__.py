"""Spreadsheets as a first model."""
