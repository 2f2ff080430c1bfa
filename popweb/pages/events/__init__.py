"""Listing and recording boundary changes."""
