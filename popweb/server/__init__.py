"""What surrounds a request: the proxy, the content policy, the bounds, the database and the admin site."""
