"""Schemas and examples as English sentences, and typed sentences as fact types."""
