"""What is stored, its constraints, its admin, and who may see it."""
