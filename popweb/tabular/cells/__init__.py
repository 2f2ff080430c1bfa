"""Reading single cells: numbers, dates, codes, names and category labels."""
