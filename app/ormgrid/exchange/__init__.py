"""Sending the questions to an expert, and importing the answers."""
