"""The standard study as a Numba loop."""

import numba
import numpy as np


@numba.njit(fastmath=True)
def numba_study(weights, shape, replications):
    """`weights` are those of `peers.ClosedForms`. Exponential spacings avoid the sort."""
    np.random.seed(1)  # noqa: NPY002
    n = weights.shape[1]
    x, sums, delta_sum = np.empty(n), np.zeros(3), weights[3].sum()
    for _ in range(replications):
        log_u = 0.0
        for j in range(n - 1, -1, -1):
            log_u -= np.random.standard_exponential() / (j + 1)  # noqa: NPY002
            x[j] = np.log(-np.log(1 - np.exp(log_u / shape)))
        loc = linear = b = weighted = squares = 0.0
        for j in range(n):
            loc += weights[0, j] * x[j]
            linear += weights[1, j] * x[j]
            b += weights[2, j] * x[j]
            weighted += weights[3, j] * x[j]
            squares += weights[3, j] * x[j] ** 2
        c = squares - loc * (2 * weighted - loc * delta_sum)
        sums[0] += loc**2
        sums[1] += (linear - 1) ** 2
        sums[2] += ((np.sqrt(b * b - 4 * n * c) - b) / (2 * n) - 1) ** 2
    return sums / replications
