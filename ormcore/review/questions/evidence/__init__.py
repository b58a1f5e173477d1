"""The evidence for a missing rule in an ORM model: what names hint at, and shapes."""
