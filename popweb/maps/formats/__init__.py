"""A reader for each format of map. Each yields `Feature`s in the file's own coordinates."""
