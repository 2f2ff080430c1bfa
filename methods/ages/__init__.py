"""Age groups and cohorts: reading labels, splitting groups, following cohorts, and measures of structure."""
