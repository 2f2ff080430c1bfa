"""Runs inside a side's process. Of popweb it imports only `popweb.cli`, `popweb.wsgi` and `methods`."""
