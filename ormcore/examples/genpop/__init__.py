"""Builds the examples of a grid row by row, without search.

The method comes from the report that docs/method.md follows. There, GenPop fills one table, and
GenPattern adds the rows of one fact type. A turn is the filling of one table.
"""
