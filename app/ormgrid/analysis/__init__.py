"""The Sizes and Problems panels."""
