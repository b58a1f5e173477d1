"""Size bounds: the report's MaxSize, ReSize, CalcSizes, Usage and NodeSize."""
