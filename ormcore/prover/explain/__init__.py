"""Proofs as sentences."""
