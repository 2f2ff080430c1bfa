"""Projections after the last census, and backtests of their methods."""
