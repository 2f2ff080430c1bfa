"""Which places exist when, and who passed between them."""
