"""The tree of nodes behind a grid, and the steps that change it.

A grid starts at one type, its root, and grows along roles to further types. Each occurrence of a
type is a node. “The report” is the paper that docs/method.md follows; its names, such as Umbr, are
given where the code defines them.
"""
