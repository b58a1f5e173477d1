"""The example of a question: finding a population that shows it, and telling it to a reader."""
