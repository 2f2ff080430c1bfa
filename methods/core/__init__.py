"""Dates, trees of areas, flags, rounding and errors: what every method uses."""
