"""Growth rates, the calculator and the balancing equation."""
