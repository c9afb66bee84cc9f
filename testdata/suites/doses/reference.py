"""Writes reference.json: each model's data, and SciPy's values, derivatives and fit for them. Run it in this folder."""
import json

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

T = np.arange(0, 24.1, 0.75)
NONE = np.nan


def column(values, elsewhere):
    return np.array([values.get(t, elsewhere) for t in T])


def follow(rates, initial, doses, method="DOP853"):
    """Integrates from each event to the next. A dose is (state, time, amount, duration), and rates takes the row that holds."""
    events = sorted({*T, *(d[1] for d in doses), *(d[1] + d[3] for d in doses)})
    y, rows = np.array(initial, float), []
    for begin, end in zip(events, events[1:] + [None]):
        if begin in T:
            rows.append(y.copy())
        if begin == T[-1]:
            return np.array(rows)
        flow = np.zeros(len(y))
        for state, time, amount, duration in doses:
            if duration == 0 and time == begin:
                y[state] += amount
            elif time <= begin < time + duration:
                flow[state] += amount / duration
        row = np.searchsorted(T, begin, "right") - 1
        y = solve_ivp(lambda _, y: np.array(rates(y, row)) + flow, (begin, end), y, method, rtol=1e-12, atol=1e-14).y[:, -1]


AMOUNTS = {0: 100, 6: 50, 7.5: 80, 15: 120}
RATES = {0: 40, 6: 20, 7.5: 0}
DRIP = {3: 2, 6: 0.5, 9: 0, 18: 3}


def infused(cl, v, k12, k21):
    doses = [(0, t, a, a / RATES[t] if RATES.get(t) else 0) for t, a in AMOUNTS.items()]
    return follow(lambda y, _: [-(cl / v + k12) * y[0] + k21 * y[1], k12 * y[0] - k21 * y[1]], [0, 0], doses)[:, 0] / v


def released(share, lag, span, ka, vmax):
    doses = [(0, t + lag, share * a, span) for t, a in AMOUNTS.items()]
    return follow(lambda y, _: [-ka * y[0], ka * y[0] - vmax * y[1] / (2 + y[1])], [0, 0], doses)[:, 1]


def binding(k, off, internal, base):
    def rates(y, _):
        net = 1000 * y[0] * y[1] - off * y[2]
        return [-k * y[0] - net, 0.3 * (base - y[1]) - net, net - internal * y[2]]

    return follow(rates, [0, base, 0], [(0, t, a / 25, 0) for t, a in AMOUNTS.items()], "LSODA")[:, 0]


def effect(k, half, hill, out, lag):
    def rates(y, row):
        drip, power = [0, *(v for t, v in DRIP.items() if t <= T[row])][-1], max(y[0], 0) ** hill
        return [drip - k * y[0], out * (10 * (1 - power / (half**hill + power)) - y[1])]

    return follow(rates, [0, 10], [(0, t + lag, a / 10, 0) for t, a in AMOUNTS.items()])[:, 1]


def capped(ka, k, most, lag):
    doses = [(0, 0, 9, 0), (0, 12, 6, 0), (1, 7.5 + lag, 7, 0), (1, 18 + lag, 2, 0)]
    return follow(lambda y, _: [-ka * y[0], ka * y[0] - min(most, k * y[1])], [0, 1], doses)[:, 1]


def scaled(share):
    return {t: a * share for t, a in AMOUNTS.items()}


MODELS = [
    (infused, [3.3, 18, 0.45, 0.27], [column(AMOUNTS, NONE), column(RATES, NONE)], True),
    (released, [0.045, 0.5, 2.6, 1.1, 1.2], [column(AMOUNTS, NONE)], False),
    (binding, [0.12, 260, 0.45, 2.2], [column(scaled(1 / 25), 0)], True),
    (effect, [0.33, 3.6, 1.8, 0.55, 0.35], [column(scaled(1 / 10), 0), column(DRIP, NONE)], True),
    (capped, [1.2, 0.45, 1.8, 0.5], [column({0: 9, 12: 6}, 0), column({7.5: 7, 18: 2}, 0)], False),
]


def jacobian(model, p):
    steps = np.diag(p) * 1e-4
    return np.array([(8 * (model(*(p + h)) - model(*(p - h))) - model(*(p + 2 * h)) + model(*(p - 2 * h))) / (12 * h.sum()) for h in steps]).T


def plain(values):
    return [None if np.isnan(v) else float(f"{v:.12g}") for v in np.ravel(values)]


lines = []
for model, truth, columns, skips in MODELS:
    truth, exact = np.array(truth, float), model(*truth)
    y = np.round(exact + 0.003 * exact.max() * np.random.default_rng(1).normal(size=len(T)), 6)
    kept = ~np.isin(T, list(AMOUNTS)) if skips else np.full(len(T), True)
    y[~kept] = NONE
    fit = least_squares(lambda p: (model(*p) - y)[kept], truth, lambda p: jacobian(model, p)[kept], method="lm", xtol=1e-12, ftol=1e-14)
    case = dict(Columns=[plain(c) for c in [T, *columns, y]], Truth=plain(truth), Values=plain(exact), Jacobian=plain(jacobian(model, truth)), Best=plain(fit.x))
    lines.append(f'"{model.__name__}": {json.dumps(case)}')
with open("reference.json", "w") as file:
    file.write("{\n" + ",\n".join(lines) + "\n}\n")
