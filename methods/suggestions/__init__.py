"""Where an area that appears came from, and where one that vanishes went: docs/methods/suggestions.md."""
