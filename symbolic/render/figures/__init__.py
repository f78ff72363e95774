"""Figures. `compute` makes plain data in any process, and `draw` turns it into Matplotlib artists."""
