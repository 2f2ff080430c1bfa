"""From a file to stored rows: grid, layout, checked rows, one transaction."""
