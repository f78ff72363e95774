"""Where equilibria appear, merge and change stability."""
