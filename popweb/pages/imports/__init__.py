"""The pages and downloads of importing and exporting."""
