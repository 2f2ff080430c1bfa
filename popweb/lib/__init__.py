"""Refusals, progress, text and formats: what every package uses."""
