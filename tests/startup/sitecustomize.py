"""Run by Python at the start of every process that a test starts: tests/settings.py puts it on the path."""

import gc

# Importing, migrating and reading a table keep most of what they make, so looking for garbage after every
# 700 objects finds little and takes up to a third of their time.
gc.set_threshold(200_000, 20, 100)
