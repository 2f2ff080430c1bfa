"""The demography: arrays in (areas x dates), arrays and flags out. It never imports Django.

`methods.series.estimate_series` is the way in. The package is internal for now.
"""
