"""Fits the cases with SciPy, from the specs' starts, and prints the times as JSON.

The equations are integrated by odeint, which is LSODA with its loop in Fortran, and again by solve_ivp, which steps
in Python. Each case is tried with a range of tolerances and with both of least_squares' fast methods. The
quickest setting that gives the digits of answers.json counts, which is more than a user could know in advance.
"""
import itertools
import json
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares
from scipy.signal import lfilter


def by_odeint(rates, initial, t, tolerance, sizes):
    return odeint(rates, initial, np.r_[0, t], rtol=tolerance, atol=tolerance * np.array(sizes), mxstep=5000)[1:]


def by_solve_ivp(rates, initial, t, tolerance, sizes):
    times, rows = np.unique(t, return_inverse=True)
    solution = solve_ivp(lambda at, y: rates(y, at), (0, times[-1]), initial, "LSODA", times, rtol=tolerance, atol=tolerance * np.array(sizes))
    return solution.y.T[rows]


def epidemic(p, integrate, tolerance, t):
    beta, gamma, seed = p.tolist()

    def rates(y, _):
        well, ill = y.tolist()
        new = beta * well * ill / 1000
        return -new, new - gamma * ill

    return integrate(rates, [1000 - seed, seed], t, tolerance, [1, 1])[:, 1]


def elimination(p, integrate, tolerance, t):
    ka, volume, vmax, km = p.tolist()

    def rates(y, _):
        gut, conc = y.tolist()
        return -ka * gut, ka * gut / volume - vmax * conc / (km + conc)

    return integrate(rates, [300, 0], t, tolerance, [1, 1])[:, 1]


def stiff(p, integrate, tolerance, t):
    k1, k3 = p.tolist()

    def rates(y, _):
        a, b, c = y.tolist()
        net, pairs = k1 * a - k3 * b * c, 3e7 * b * b
        return -net, net - pairs, pairs

    return integrate(rates, [1, 0, 0], t, tolerance, [1, 1e-5, 1])[:, 0]


def weights(k, h):
    """The factors of the last value, the input and its slope, in a step of the convolution of length h."""
    rise = -np.expm1(-k * h) / k
    return np.exp(-k * h), rise, (h - rise) / k


def lifetime(p, _integrate, _tolerance, t, irf):
    a1, tau1, a2, tau2, delay, c = p
    dt = t[1] - t[0]
    slope = np.r_[np.diff(irf) / dt, 0]
    lag = int(np.ceil(delay / dt))
    source = np.arange(len(t)) - lag
    model = 0
    for a, k in (a1, 1 / tau1), (a2, 1 / tau2):
        decay, rise, ramp = weights(k, dt)
        at_rows = lfilter([0, 1], [1, -decay], rise * irf + ramp * slope)
        decay, rise, ramp = weights(k, lag * dt - delay)
        model = model + a * (decay * at_rows + rise * irf + ramp * slope)
    return np.where(source < 0, 0, model.take(source, mode="clip")) + c


def uptake(p, _integrate, _tolerance, t, blood):
    ktrans, kep, vp = p
    h = np.diff(t)
    _, rise, ramp = weights(kep, h)
    growth = np.exp(kep * t[1:])
    return ktrans * np.r_[0, np.cumsum((rise * blood[:-1] + ramp * np.diff(blood) / h) * growth) / growth] + vp * blood


INTEGRATED = [10.0**-digits for digits in range(6, 12)]
# The amplitudes have no start in the specs. Here they start within a factor of ten.
CASES = [
    (epidemic, [0.5, 0.2, 1], INTEGRATED),
    (elimination, [1, 20, 1, 5], INTEGRATED),
    (stiff, [0.05, 7000], INTEGRATED),
    (lifetime, [1, 0.4, 1, 2, 0.06, 1], [None]),
    (uptake, [0.1, 0.5, 0.1], [None]),
]


def measure(model, start, tolerances, answer, integrate):
    *predictors, observed = np.loadtxt(model.__name__ + ".csv", delimiter=",", skiprows=1, unpack=True)

    def fit(tolerance, method, stop):
        # A difference must be long enough to stand above the integrator's error.
        began = time.perf_counter()
        x = least_squares(lambda p: model(p, integrate, tolerance, *predictors) - observed, start, method=method, x_scale="jac",
                          diff_step=tolerance and tolerance**0.5 / 10, ftol=stop, xtol=stop, gtol=1e-15).x
        return time.perf_counter() - began, -np.log10(np.abs(x / answer["parameters"] - 1).max())

    good = []
    for settings in itertools.product(tolerances, ["lm", "trf"], [1e-8, 1e-10]):
        seconds, digits = fit(*settings)
        if digits >= answer["digits"]:
            good.append((min(seconds, fit(*settings)[0]), digits, settings))
    if not good:
        raise SystemExit(f"no setting gives {model.__name__} {answer['digits']} digits")
    seconds, digits, (tolerance, method, stop) = min(
        (min(fit(*settings)[0] for _ in range(10)), digits, settings) for _, digits, settings in sorted(good)[:3])
    return {"seconds": seconds, "digits": digits, "settings": f"{method}, ftol {stop:g}" + (f", rtol {tolerance:g}" if tolerance else "")}


with open("answers.json") as file:
    answers = json.load(file)
results = {}
for model, start, tolerances in CASES:
    case = model, start, tolerances, answers[model.__name__]
    results[model.__name__] = measure(*case, by_odeint)
    if tolerances is INTEGRATED:
        results[model.__name__]["solveIVP"] = measure(*case, by_solve_ivp)["seconds"]
print(json.dumps(results))
