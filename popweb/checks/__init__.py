"""What needs attention in a source, and the boundary changes that would settle it."""
