"""Numbers, dates and times as people and programs write them, with every possible reading."""
