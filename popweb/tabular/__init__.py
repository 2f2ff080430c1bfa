"""Reading cells, numbers, dates and workbooks, and writing text so that it stays text."""
