"""Prints functions.txt: function, two arguments, and the true value as a float64 and the rest in ulp.

Needs mpmath. An argument asks for that many points a function.
"""
import math
import random
import sys

import mpmath as mp

mp.mp.dps = 80
random.seed(1)


def decades(low, high, signed=True):
    return lambda: 10 ** random.uniform(low, high) * (random.choice([-1, 1]) if signed else 1)


def span(low, high):
    return lambda: random.uniform(low, high)


def either(*draws):
    return lambda: random.choice(draws)()


positive = either(decades(-323, 308, False), span(0.5, 2), span(0.99, 1.01))
angles = either(span(-7, 7), decades(-20, 12), lambda: random.randrange(1, 10**6) * math.pi / 2)
moderate = either(span(-3, 3), decades(-20, 2.8))
FUNCTIONS = {
    "exp": (mp.exp, either(moderate, span(-746, 709.7), span(-746, -700))),
    "expm1": (mp.expm1, moderate),
    "log": (mp.log, positive),
    "log2": (lambda x: mp.log(x, 2), positive),
    "log10": (mp.log10, positive),
    "log1p": (mp.log1p, either(span(-1, 2), decades(-30, 0), decades(0, 300, False))),
    "sin": (mp.sin, angles),
    "cos": (mp.cos, angles),
    "tan": (mp.tan, angles),
    "sinc": (mp.sinc, angles),
    "sinh": (mp.sinh, moderate),
    "cosh": (mp.cosh, moderate),
    "tanh": (mp.tanh, moderate),
    "logistic": (lambda x: 1 / (1 + mp.exp(-x)), moderate),
    "atan": (mp.atan, either(moderate, decades(-300, 300))),
    "asin": (mp.asin, either(span(-1, 1), decades(-20, 0))),
    "acos": (mp.acos, either(span(-1, 1), lambda: 1 - decades(-15, 0, False)())),
    "erf": (mp.erf, moderate),
    "erfc": (mp.erfc, either(span(-3, 3), span(-6, 27))),
    "atan2": (mp.atan2, moderate, moderate),
    "hypot": (mp.hypot, decades(-100, 100), moderate),
    "pow": (mp.power, either(span(0, 3), decades(-30, 30, False)), span(-8, 8)),
}
# Here a logarithm cancels digits, unless its mantissa is kept within a factor sqrt(2) of 1.
HARD = {"log2": [[0.7291725814557929], [0.7215101923221557], [0.7476502088465938]]}

for name, (function, *draws) in FUNCTIONS.items():
    points = [[draw() for draw in draws] for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 60)]
    for args in points + HARD.get(name, []):
        true = function(*map(mp.mpf, args))
        near = float(true)
        print(name, *(args + [0])[:2], near, "%.2f" % float((true - near) / math.ulp(near)))
