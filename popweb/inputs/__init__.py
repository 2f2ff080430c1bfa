"""From the database to the arrays that `methods` works on, and what a result says about its inputs."""
