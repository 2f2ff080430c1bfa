"""Crosswalks: how the areas of one date are divided among those of another."""
