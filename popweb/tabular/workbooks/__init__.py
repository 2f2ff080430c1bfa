"""Readers of xlsx, xls and ods. They run in a child process, without Django."""
