"""An answer's content as plain lists and dictionaries: all of it, or only what is promised."""
