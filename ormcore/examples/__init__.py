"""Populations: generating them, completing them and checking them."""
