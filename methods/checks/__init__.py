"""What would make a source's figures doubtful."""
