"""Compares this tree's answers with those of a released commit. See docs/contributing/compatibility.md."""
