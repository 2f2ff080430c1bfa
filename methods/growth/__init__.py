"""Measures of growth, the balancing equation, and counts corrected for omission."""
