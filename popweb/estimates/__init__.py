"""From a validated request to one result, with its forms, pages and charts."""
