"""Help in the reader's language: every option, method and flag, and the manual."""
