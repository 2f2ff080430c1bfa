"""From the database to the arrays that `methods` works on."""
