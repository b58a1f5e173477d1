"""The steps that take a draft from GenPop's first try to a sound and explained population."""
