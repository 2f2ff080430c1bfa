"""Population between censuses: its request, its form, its answer and its live formulas."""
