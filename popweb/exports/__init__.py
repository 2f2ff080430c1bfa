"""A result in a file format, one module per format."""
