"""Fits y = a*exp(-k*(x - x0)) + c to the curves in a NumPy array, through libdecay.so."""
import ctypes
import functools
import os

import numpy as np

PARAMS = np.dtype([(name, "f8") for name in ("a", "k", "c", "x0")], align=True)
RESULT = np.dtype([("params", PARAMS), ("cost", "f8"), ("rss", "f8"), ("iterations", np.intp),
                   ("evaluations", np.intp), ("status", "u1"), ("stderr", PARAMS)], align=True)
CONVERGED = 1


@functools.cache
def _load():
    library = ctypes.CDLL(os.path.join(os.path.dirname(os.path.abspath(__file__)), "libdecay.so"))
    if library.resultBytes() != RESULT.itemsize:
        raise RuntimeError("RESULT does not match the Result of the library's model")
    floats, results = np.ctypeslib.ndpointer("f8", flags="C"), np.ctypeslib.ndpointer(RESULT, flags="C")
    library.fitStack.argtypes = [ctypes.c_longlong, ctypes.c_longlong, floats, floats, ctypes.c_double, results]
    return library, os.getpid()


def fit(x, curves, tolerance=0.0):
    """Returns a RESULT for each curve. The last axis of curves runs along x."""
    library, owner = _load()
    if os.getpid() != owner:
        raise RuntimeError("the solver was loaded before this process was forked, and Go's runtime would hang: "
                           "start workers with multiprocessing.get_context('spawn'), or use none, since fit uses all cores")
    x, curves = np.ascontiguousarray(x, "f8"), np.ascontiguousarray(curves, "f8")
    results = np.zeros(curves.shape[:-1], RESULT)
    if x.ndim != 1 or curves.shape[-1] != x.size or library.fitStack(results.size, x.size, x, curves, tolerance, results):
        raise ValueError(f"curves of shape {curves.shape} do not suit x of shape {x.shape}")
    return results
