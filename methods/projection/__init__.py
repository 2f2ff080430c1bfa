"""Populations after the last census, and tests of each method against a census already taken.

The ways in are `projecting.project` and `backtesting.backtest`; `catalogue.py` lists the methods.
"""
