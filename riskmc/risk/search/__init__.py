"""Where results are given: grids, the most exposed points, and the distances to levels of risk."""
