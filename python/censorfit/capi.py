"""The C interface as a ctypes function, which Numba can call from compiled code.

``estimate(handle, x, count, out)`` fits ``count`` contiguous float64 values at ``x``, writes
shape, loc and scale to three float64 at ``out``, and returns a status. ``handle`` is
`Estimator.handle`; keep that estimator alive. docs/embedding.md has an example.
"""

import ctypes

from . import _core

__all__ = ["estimate"]

estimate = ctypes.CDLL(_core.__file__).censorfit_estimate
estimate.argtypes = [ctypes.c_size_t, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_void_p]
estimate.restype = ctypes.c_int
