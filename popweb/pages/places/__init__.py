"""What the page of a place shows, whether of a dataset or of a release."""
