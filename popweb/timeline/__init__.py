"""One series from the first census into the projection. Pages, commands and the API ask for a series here."""
