"""An area's pyramid on any date, and the measures of its structure."""
