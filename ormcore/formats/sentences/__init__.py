"""A model as a text file of sentences."""
