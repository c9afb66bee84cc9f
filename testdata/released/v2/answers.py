"""Writes answers.json: data for the specs, and their answers by SciPy. Run it in this folder."""
import json

import numpy as np
from scipy import integrate, optimize

random = np.random.default_rng(2)
answers = {}


def fit(name, columns, model, truth, noise, fitted=slice(None), wild=(), **options):
    y = np.round(model(np.array(truth, float)) + noise * random.normal(size=len(columns[0])), 4)
    y[list(wild)] += 2
    end = optimize.least_squares(lambda p: (model(p) - y)[fitted], truth, "3-point", xtol=1e-15, ftol=1e-15, gtol=1e-15, **options)
    variances = np.diag(np.linalg.inv(end.jac.T @ end.jac)) * 2 * end.cost / (len(end.fun) - len(truth))
    answers[name] = {"Columns": [c.tolist() for c in (*columns, y)], "Cost": end.cost, "Params": end.x.tolist(), "StdErr": np.sqrt(variances).tolist()}


t = np.linspace(0, 6, 31)
# The first row is over the limit of 5.6, and so is left out.
fit("glow", [t], lambda p: p[0] * np.exp(-p[1] * t) + p[2], [5, 0.7, 1], 0.03, fitted=slice(1, None))
fit("wild", [t], lambda p: p[0] * t / (p[1] + t), [7, 1.5], 0.05, wild=[9, 20], loss="cauchy", f_scale=0.2)
fit("chain", [t], lambda p: p[2] * p[0] / (p[0] - p[1]) * (np.exp(-p[1] * t) - np.exp(-p[0] * t)), [1.8, 0.3, 9], 0.05)

x = np.linspace(0, 6, 90)
phases = np.outer(x, np.arange(1, 9))
fit("chord", [x], lambda p: np.exp(-p[0] * x) * (np.sin(phases) @ p[1:9] + np.cos(phases) @ p[9:]), [0.3, *random.uniform(1, 3, 16)], 0.02)

irf = np.round(np.exp(-0.5 * ((t - 1) / 0.3) ** 2), 4)


def flash(p):
    a, k, delay = p
    part = lambda end, low, high: integrate.fixed_quad(lambda s: np.interp(s, t, irf) * np.exp(-k * (end - s)), low, high, n=10)[0]
    return np.array([a * sum(part(end, low, min(high, end)) for low, high in zip(t, t[1:]) if low < end) for end in t - delay])


fit("flash", [t, irf], flash, [10, 0.8, 0.07], 0.03)
with open("answers.json", "w") as file:
    file.write("{\n" + ",\n".join(f'"{name}": {json.dumps(a)}' for name, a in answers.items()) + "\n}\n")
