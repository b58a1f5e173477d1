"""Which rules are likely to be missing, how likely, and why. See docs/ranking.md."""
