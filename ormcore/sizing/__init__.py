"""Upper bounds on how many instances each type can have, and the sizes to draw in a grid.

MaxSize, ReSize, CalcSizes, Usage and NodeSize are names from the report that docs/method.md
follows.
"""
