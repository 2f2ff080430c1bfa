"""The views that answer with a page or a file."""
