"""Populations between censuses: a file for each family of curves, and adding up."""
