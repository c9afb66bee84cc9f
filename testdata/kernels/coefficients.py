"""Writes the coefficients of the special functions, for the runtime and for the vector layer.

Needs mpmath and gofmt, and takes about half a minute. The Go files beside the tables explain the variables.
"""
import os
import struct
import subprocess
import textwrap

import mpmath as mp

mp.mp.dps = 100
ROOT = os.path.join(os.path.dirname(os.path.abspath(__file__)), "..", "..")

# These are repeated in the Go code.
VOIGT_CENTRE, ERFCX_CENTRE, J_SPLIT, I_SPLIT = 6, 4, 5, 12


def polynomial(f, low, high, error):
    """The shortest Chebyshev series of f on the interval whose dropped terms are below error, as powers."""
    n = 48
    angles = [mp.pi * (j + 0.5) / n for j in range(n)]
    middle, half = mp.mpf(high + low) / 2, mp.mpf(high - low) / 2
    values = [f(middle + half * mp.cos(a)) for a in angles]
    series = [mp.fdot(values, [mp.cos(k * a) for a in angles]) * (2 if k else 1) / n for k in range(n)]
    while abs(series[-1]) < error:
        series.pop()
    # T[k+1] = 2*u*T[k] - T[k-1], where u = (x - middle)/half and T[-1] = u.
    powers, before, now = [0] * n, [-middle / half, 1 / half] + [0] * (n - 2), [1] + [0] * (n - 1)
    for c in series:
        powers = [p + c * t for p, t in zip(powers, now)]
        before, now = now, [2 * (s - middle * t) / half - b for s, t, b in zip([0] + now, now, before)]
    return powers[: len(series)]


def rational(points, degree):
    """The real numerator and denominator that fit (variable, value, weight), by Sanathanan and Koerner's iteration."""
    denominators = [1] * len(points)
    for _ in range(4):
        rows = [
            [term * w / abs(d) for term in [v**k for k in range(degree + 1)] + [-f * v**k for k in range(1, degree + 1)] + [f]]
            for (v, f, w), d in zip(points, denominators)
        ]
        *columns, right = [[mp.re(x) for x in c] + [mp.im(x) for x in c] for c in zip(*rows)]
        gram = mp.matrix([[mp.fdot(a, b) for b in columns] for a in columns])
        solution = list(mp.lu_solve(gram, [mp.fdot(a, right) for a in columns]))
        top, bottom = solution[: degree + 1], [1] + solution[degree + 1 :]
        denominators = [mp.polyval(bottom[::-1], v) for v, _, _ in points]
    return top, bottom


def erfcx(x):
    return mp.exp(x * x) * mp.erfc(x)


def voigt_ratio(degree, slack):
    """m[4]/m[3] on the edge of the half plane, where its error is greatest.

    Each point is weighted by what its error does to the results. The derivatives, and
    the real part of a line that is nearly Gaussian, may be worse by up to the factor slack.
    """
    points, n, nudge = [], 90, mp.mpf(10) ** -30
    for j in range(n):
        t = -1j * VOIGT_CENTRE * mp.tan(mp.pi / 2 * (j + 0.5) / n)
        m = [mp.sqrt(mp.pi / 2) * erfcx(t / mp.sqrt(2))]
        m.append(1 - t * m[0])
        for k in (1, 2, 3):
            m.append(k * m[k - 1] - t * m[k])
        u = [m[3], m[4] + nudge * m[3]]
        for k in (3, 2, 1):
            u.insert(0, (t * u[0] + u[1]) / k)
        change = [abs(a / (t * u[0] + u[1]) - b) / nudge for a, b in zip(u, m)]
        sizes = [min(abs(m[0]), slack * (m[0].real + 1e-4 * abs(m[1]))), mp.sqrt(slack) * abs(m[1]), slack * abs(m[2])]
        points.append((2 * VOIGT_CENTRE / (t + VOIGT_CENTRE) - 1, m[4] / m[3], max(c / s for c, s in zip(change, sizes))))
    return rational(points, degree)


def lambert_guess(degree):
    """W/l up to l = 1e6, with an error that is relative to the lesser of W and 1 + W."""
    points, n = [], 120
    for j in range(n):
        l = mp.expm1(14 * ((j + 0.5) / n) ** 2) - mp.log(2)
        w = mp.lambertw(((2 * mp.exp(l) - 1) ** 2 - 1) / mp.e)
        points.append((l, w / l, abs(l / w) * max(1, 1 / (1 + w))))
    return rational(points, degree)


def erfcx_series(order, error):
    def scaled(v):
        x = ERFCX_CENTRE * (1 + v) / (1 - v)
        return (x + ERFCX_CENTRE) ** (order + 1) * (2 * x * erfcx(x) - 2 / mp.sqrt(mp.pi) if order else erfcx(x))

    return polynomial(scaled, -1, 1, error)


def j_near(order, error):
    def reduced(t):
        x = mp.sqrt(t + J_SPLIT**2 / 2)
        return mp.besselj(1, x) / x if order else (mp.besselj(0, x) - 1) / x**2

    return polynomial(reduced, -(J_SPLIT**2) / 2, J_SPLIT**2 / 2, error / 25)


def hankel(order, error):
    """Hankel's P and x*Q, over sqrt(pi)."""
    def both(u):
        x = 1 / mp.sqrt(u)
        return mp.hankel1(order, x) * mp.sqrt(x / 2) * mp.expj((2 * order + 1) * mp.pi / 4 - x)

    high = mp.mpf(1) / J_SPLIT**2
    return polynomial(lambda u: both(u).real, 0, high, error), polynomial(lambda u: both(u).imag / mp.sqrt(u), 0, high, 5 * error)


def i_near(order, error):
    """Taylor's series, whose terms are all positive."""
    series = []
    while not series or series[-1] * I_SPLIT ** (2 * len(series) + order - 2) > 10 * error * mp.besseli(order, I_SPLIT):
        k = len(series)
        series.append(1 / (2 ** (2 * k + order) * mp.factorial(k) * mp.factorial(k + order)))
    return series


def i_far(order, error):
    return polynomial(lambda u: mp.besseli(order, 1 / u) * mp.exp(-1 / u) / mp.sqrt(u), 0, mp.mpf(1) / I_SPLIT, error / 2)


def tables(error, voigt, lambert):
    """Each entry is a list, or a pair of lists."""
    def orders(table):
        return tuple(table(order, error) for order in (0, 1))

    p, q = zip(*orders(hankel))
    return {
        "voigtRatio": voigt_ratio(*voigt), "lambertGuess": lambert_guess(lambert), "erfcxSeries": orders(erfcx_series),
        "jNear": orders(j_near), "hankelP": p, "hankelQ": q, "iNear": orders(i_near), "iFar": orders(i_far),
    }


def single(x):
    return "%.9g" % struct.unpack("f", struct.pack("f", float(x)))


def pair(lists, spell=lambda x: repr(float(x))):
    return "[2][]float64{%s}" % ", ".join("{\n%s,\n}" % textwrap.fill(", ".join(map(spell, c)), 120, break_on_hyphens=False) for c in lists)


def write(path, package, text):
    path = os.path.join(ROOT, path)
    with open(path, "w") as file:
        file.write("// Code generated by testdata/kernels/coefficients.py. DO NOT EDIT.\n\npackage %s\n\n%s" % (package, text))
    subprocess.run(["gofmt", "-w", path], check=True)


doubles, singles = tables(4e-17, (15, 300), 5), tables(2e-8, (7, 30), 3)
write("runtime/internal/special/coefficients.go", "special", "".join(
    "var %s = %s\n\n" % (name, pair(doubles[name])) for name in ("voigtRatio", "lambertGuess", "erfcxSeries", "iNear", "iFar")))
write("gen/internal/vector/coefficients.go", "vector", "".join(
    "var %s = specialSeries{\n%s}\n\n" % (name, "".join("%s: %s,\n" % (key, pair(table[key], *spell)) for key in table))
    for name, table, *spell in (("specialSeries64", doubles), ("specialSeries32", singles, single))))
