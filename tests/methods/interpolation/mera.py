"""Mera's spline (2012, section 3.5) from her own equations, sharing no code with the product."""

import numpy as np


def mera_spline(x, counts, at):
    """Areas x `at`, from areas x `x` counts."""
    x, at = np.array(x, dtype=float), np.array(at, dtype=float)
    g, dx, n = np.log(counts / counts[:, :1]).T, np.diff(x), len(x)
    chord = np.diff(g, axis=0) / dx[:, None]
    # The second derivative is zero at both ends, and continuous at the other points.
    system, b = 2 * np.eye(n), np.empty_like(g)
    system[0, 1] = system[-1, -2] = 1
    b[0], b[-1] = 3 * chord[0], 3 * chord[-1]
    for i in range(1, n - 1):
        a = dx[i] / (dx[i - 1] + dx[i])
        system[i, i - 1], system[i, i + 1] = a, 1 - a
        b[i] = 3 * (a * chord[i - 1] + (1 - a) * chord[i])
    s = np.linalg.solve(system, b)

    i = np.minimum(np.searchsorted(x, at, "right") - 1, n - 2)
    since, until, h = at - x[i], x[i + 1] - at, dx[i]
    q1, q2 = until**2 * (2 * since + h) / h**3, since**2 * (2 * until + h) / h**3
    q3, q4 = until**2 * since / h**2, -(since**2) * until / h**2
    return counts[:, :1] * np.exp(g[i].T * q1 + g[i + 1].T * q2 + s[i].T * q3 + s[i + 1].T * q4)
