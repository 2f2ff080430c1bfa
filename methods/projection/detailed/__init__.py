"""Projections from more than totals (Granados 1987, chapters I.C to I.E).

She describes these methods without formulas. The rules are ours: see docs/methods/detailed-projections.md.
"""
