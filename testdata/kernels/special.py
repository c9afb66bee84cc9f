"""Prints special.txt: a function or a derivative, three arguments, the true value, and the size that its error is measured against.

A name such as voigt_01 is the derivative by the arguments 0 and 1. Most arguments are float32 numbers, so
that one table serves both precisions. Needs mpmath. An argument asks for that many points a function.
"""
import math
import random
import struct
import sys

import mpmath as mp

mp.mp.dps = 160
random.seed(1)


def decades(low, high):
    return 10 ** random.uniform(low, high)


def signed(x):
    return x * random.choice([-1, 1])


def either(*values):
    return random.choice(values)


def span(low, high):
    return random.uniform(low, high)


def single(x):
    return struct.unpack("f", struct.pack("f", x))[0] if 1e-30 < abs(x) < 1e30 else x


def erfcx(x):
    return mp.exp(x * x) * mp.erfc(x)


def voigt(x, sigma, gamma):
    """The derivatives follow from those of Faddeeva's function, w' = 2i/sqrt(pi) - 2z*w, and from the heat equation."""
    place = mp.mpc(x, gamma)
    if sigma == 0:
        d = [1j / mp.pi * (-1) ** n * mp.factorial(n) / place ** (n + 1) for n in range(5)]
    else:
        unit = sigma * mp.sqrt(2)
        z = place / unit
        w = [erfcx(-1j * z)]
        w.append(2j / mp.sqrt(mp.pi) - 2 * z * w[0])
        for n in (1, 2, 3):
            w.append(-2 * z * w[n] - 2 * n * w[n - 1])
        d = [w[n] / unit ** (n + 1) / mp.sqrt(mp.pi) for n in range(5)]
    value, length = d[0].real, max(sigma, abs(place))
    # The Gaussian part magnifies the rounding of (x/sigma)^2, and each of its derivatives is larger by x/sigma^2.
    bell = mp.npdf(x, 0, sigma) if sigma and gamma < sigma and abs(x) < 40 * sigma else 0
    steep = 1 + abs(x / sigma) if bell else 0

    def size(n):
        """The complex size, unless the line is so near a Gaussian that its wings are far below that."""
        wings = value / length**n + (bell * steep ** (n + 2) / 16 / sigma**n if bell else 0)
        return min(abs(d[n]), (10_000 if n else 100) * wings)

    return {
        "": (value, size(0)), "_0": (d[1].real, size(1)), "_1": (sigma * d[2].real, sigma * size(2)), "_2": (-d[1].imag, abs(d[1])),
        "_00": (d[2].real, abs(d[2])), "_02": (-d[2].imag, abs(d[2])), "_22": (-d[2].real, abs(d[2])),
        "_01": (sigma * d[3].real, sigma * abs(d[3])), "_12": (-sigma * d[3].imag, sigma * abs(d[3])),
        "_11": (d[2].real + sigma**2 * d[4].real, abs(d[2])),
    }


def voigt_arguments():
    unit = either(1, decades(-4, 4), decades(-4, 4), decades(-50, 50))
    x = signed(either(span(0, 3), span(0, 10), span(3, 8), span(0, 38), decades(-8, 8)))
    gamma = either(0, decades(-30, -4), decades(-5, -3), decades(-3, 0), span(0, 3), decades(0, 8))
    return [x * unit, unit if gamma == 0 or random.random() < 0.9 else 0, gamma * unit]


def relative(*values):
    return {"_" * (n > 0) + "0" * n: (v, abs(v)) for n, v in enumerate(values)}


def scaled_erfc(x):
    f = erfcx(x)
    slope = 2 * x * f - 2 / mp.sqrt(mp.pi)
    return relative(f, slope, 2 * x * slope + 2 * f)


def lambert_exp(c, u):
    """Near the branch point the rounding of the argument is magnified by 1/(1 + w), and by its square in a derivative."""
    w = mp.lambertw(c * mp.exp(u)).real
    near, by_u = max(1, 1 / (1 + w)), w / (1 + w)
    far = near**2 * (max(1, abs(u)) if w < 1 else 1 if u else w)
    return {
        "": (w, abs(w) * near), "_0": (by_u / c, abs(by_u / c) * far), "_1": (by_u, abs(by_u) * near**2),
        "_00": (-(by_u / c) ** 2 * (2 + w) / (1 + w), (by_u / c) ** 2 * (2 + w) / (1 + w) * far),
    }


def lambert(x):
    return {name: entry for name, entry in lambert_exp(x, 0).items() if name != "_1"}


def lambert_exp_arguments():
    return either([decades(-6, 6), span(-30, 60)], [decades(-12, 12), decades(1, 12)], [-span(0, 0.36), -decades(-3, 2)])


def bessel_j(order):
    def values(x):
        amplitude = 1 / mp.sqrt(max(1, abs(x)))
        entries = relative(*(mp.besselj(order, x, derivative=n) for n in range(3)))
        return {name: (v, min(abs(x), amplitude) if (order + n) % 2 else amplitude) for n, (name, (v, _)) in enumerate(entries.items())}

    return values


def bessel_i(order):
    return lambda x: relative(*(mp.besseli(order, x, derivative=n) for n in range(3)))


def j_argument():
    return [signed(either(span(0, 6), span(4, 30), decades(-20, 0), decades(1, 12)))]


def i_argument():
    return [signed(either(span(0, 13), span(10, 60), decades(-20, 0), span(60, 713)))]


# Each has its values, its arguments, and its share of the points.
FUNCTIONS = {
    "voigt": (voigt, voigt_arguments, 2),
    "erfcx": (scaled_erfc, lambda: [either(span(-3, 6), span(-26, 30), signed(decades(-20, 0)), decades(0, 20))], 1),
    "lambertw": (lambert, lambda: [either(span(-0.36, 5), signed(decades(-20, -1)), decades(0, 30), decades(-150, 150), decades(-7, -1) - 1 / math.e)], 1),
    "lambertwexp": (lambda c, u: {k: v for k, v in lambert_exp(c, u).items() if k != "_00"}, lambert_exp_arguments, 1),
    "j0": (bessel_j(0), j_argument, 1),
    "j1": (bessel_j(1), j_argument, 1),
    "i0": (bessel_i(0), i_argument, 1),
    "i1": (bessel_i(1), i_argument, 1),
}

for name, (function, draw, share) in FUNCTIONS.items():
    for _ in range(share * (int(sys.argv[1]) if len(sys.argv) > 1 else 40)):
        args = [single(a) for a in draw()]
        for suffix, (true, size) in function(*map(mp.mpf, args)).items():
            # Below this the results may underflow on the way.
            print(name + suffix, *(args + [0, 0])[:3], float(mp.re(true)), "%.3g" % max(size, 1e-270))
