"""Readers of workbooks, web pages and archives. They run in a child process, without Django."""
