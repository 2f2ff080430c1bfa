"""Refusals, progress and text: what every package uses."""
