"""Control totals for surveys, and survey weights calibrated to them."""
