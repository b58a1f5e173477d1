"""Lays a connected graph out in columns, on both sides of a centre, with few crossings.

This is Sugiyama's method: columns, then the order within each, then coordinates. Nodes are numbers
here, and nothing is known of ORM.
"""
