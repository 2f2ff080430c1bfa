"""The result type, with its tables, notes, flags and charts."""
