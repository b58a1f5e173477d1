"""GenPop and GenPattern: the examples, built row by row without search."""
