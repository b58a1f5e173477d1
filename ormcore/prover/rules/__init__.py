"""Proof rules that need no solver."""
