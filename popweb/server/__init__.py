"""What stands round every request: the proxy, the content policy, the database and the admin site."""
