"""Finds a population near a given one that shows a pattern of facts and obeys the other rules."""
