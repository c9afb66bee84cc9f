"""Writes answers.json: data for the four specs, and their answers by SciPy. Run it in this folder."""
import json

import numpy as np
from scipy import odr, optimize, special, stats

random = np.random.default_rng(1)
answers = {}


def record(name, columns, **values):
    answers[name] = {"Columns": [c.tolist() for c in columns], **{k: np.asarray(v).tolist() for k, v in values.items()}}


def jacobian(f, p):
    """By the complex step, which is exact to rounding."""
    return np.array([np.imag(f(p + 1e-30j * e)) / 1e-30 for e in np.eye(len(p))]).T


def pulse():
    x = np.linspace(0.25, 10, 41)
    dy = 0.05 + 0.01 * x

    def model(p):
        height, centre, width, step, power = p
        z = (x - centre) / width
        return height * np.exp(-z * z / 2) + step * special.erfc(-z) + x**power * np.cos(power * x / 8)

    # The true power lies beyond its bound, so the answer is on the bound.
    y = np.round(model([9, 4, 0.8, 0.7, 0.63]) + dy * random.normal(size=len(x)), 4)
    residuals = lambda p: (model(p) - y) / dy
    bounds = [-np.inf, 0.5, 0.01, -np.inf, 0], [np.inf, 9, np.inf, np.inf, 0.6]
    fit = optimize.least_squares(residuals, [9, 4, 1, 1, 0.5], "cs", bounds, xtol=1e-15, ftol=1e-15, gtol=1e-15)
    assert fit.active_mask.tolist() == [0, 0, 0, 0, 1]
    free, dof = jacobian(residuals, fit.x)[:, :4], len(x) - 4
    covariance = np.linalg.inv(free.T @ free) * 2 * fit.cost / dof
    errors = np.sqrt(np.diag(covariance))
    derived = lambda p: np.array([p[0] * p[2] * np.sqrt(2 * np.pi), np.log10(p[0])])
    gradient = jacobian(derived, fit.x[:4])
    record("pulse", [x, y, dy], Params=fit.x, Cost=fit.cost, StdErr=errors, High=fit.x[:4] + stats.t.ppf(0.975, dof) * errors,
           Derived=derived(fit.x), DerivedStdErr=np.sqrt(np.diag(gradient @ covariance @ gradient.T)))


def lobe():
    t = np.linspace(0, 6, 25)
    model = lambda p: p[0] * np.sinc(p[1] * t / np.pi)
    y = np.round(model([3, 1.8]) + 0.05 * random.normal(size=len(t)), 4)
    y[[5, 17]] += 2
    cost = lambda p: np.abs(model(p) - y).sum()
    fit = optimize.minimize(cost, [3, 1.8], method="Nelder-Mead", options={"xatol": 1e-13, "fatol": 1e-14, "maxfev": 10000})
    record("lobe", [t, y], Params=fit.x, Cost=fit.fun)


def gamma():
    x = np.round(random.gamma(3, 0.8, 50), 4)
    # The equality gives rate = shape/2, which leaves one equation in the shape.
    shape = optimize.brentq(lambda a: special.digamma(a) - np.log(a / 2) - 1 - np.log(x).mean() + x.mean() / 2, 0.1, 30, xtol=1e-15)
    cost = -stats.gamma.logpdf(x, shape, scale=2 / shape).sum()
    record("gamma", [x], Params=[shape, shape / 2], Cost=cost, Derived=[np.log2(shape)])


def knee():
    model = lambda p, x: special.expit(x - p[0]) + np.where(x > 7, abs(p[1]) * (x - 7) ** 2, 0)
    true = np.linspace(0, 10, 30)
    x = np.round(true + 0.1 * random.normal(size=len(true)), 4)
    y = np.round(model([4, 0.15], true) + 0.02 * random.normal(size=len(true)), 4)
    fit = odr.ODR(odr.RealData(x, y, sx=0.1, sy=0.02), odr.Model(model), [4, 0.15], sstol=1e-15, partol=1e-15, job=10).run()
    record("knee", [x, y], Params=fit.beta, Cost=fit.sum_square / 2, StdErr=fit.sd_beta)


for problem in pulse, lobe, gamma, knee:
    problem()
with open("answers.json", "w") as file:
    file.write("{\n" + ",\n".join(f'"{name}": {json.dumps(a)}' for name, a in answers.items()) + "\n}\n")
