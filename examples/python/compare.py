"""Checks decay.fit against a loop of curve_fit, times both, and checks the guard against forks."""
import os
import time

import numpy as np
from scipy.optimize import curve_fit

import decay

x, model = np.linspace(0, 6, 32), lambda x, a, k, c: a * np.exp(-k * x) + c
curves = model(x, 5, 0.7, 1) + np.random.default_rng(1).normal(0, 0.1, (100_000, x.size))
decay.fit(x, curves[0])
began = time.perf_counter()
ours = decay.fit(x, curves, 1e-8)
between = time.perf_counter()
theirs = [curve_fit(model, x, y, (4, 1, 0)) for y in curves[:1000]]
print(f"a fit takes {(between - began) / len(ours) * 1e6:.2f} µs, and {(time.perf_counter() - between) / len(theirs) * 1e6:.0f} µs with curve_fit")
assert (ours["status"] == decay.CONVERGED).all()
np.testing.assert_allclose(ours["params"]["k"][:1000], [p[1] for p, _ in theirs], 1e-5)
np.testing.assert_allclose(ours["stderr"]["k"][:1000], [c[1, 1] ** 0.5 for _, c in theirs], 1e-3)
if os.fork() == 0:
    np.testing.assert_raises_regex(RuntimeError, "forked", decay.fit, x, curves)
    os._exit(0)
assert os.wait()[1] == 0
