"""The figures of a grouping's groups, from those of the areas."""
