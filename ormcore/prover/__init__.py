"""Proofs that a case or a type occurs in no finite population."""
