"""The pages of a dataset's map."""
