// The workloads. Each has a spec of the same name beside this file, with the same parameter and column order.
#pragma once
#include <array>
#include <cmath>

// A complex number without std::complex's checks for infinities, which would keep the loop over the rows from being vectorised.
struct Complex {
  double re, im;
  Complex operator+(Complex z) const { return {re + z.re, im + z.im}; }
  Complex operator*(Complex z) const { return {re * z.re - im * z.im, re * z.im + im * z.re}; }
  Complex operator*(double k) const { return {re * k, im * k}; }
  Complex inverse() const { return Complex{re, -im} * (1 / (re * re + im * im)); }
};

// A Randles circuit with a constant-phase element, at ten frequencies a decade from 0.1 Hz to 100 kHz.
struct Impedance {
  static constexpr auto name = "impedance";
  static constexpr int N = 5, NX = 3, NY = 2, M = 61, FITS = 1000;
  static constexpr double noise = 1, spread = 0.15;
  static void truth(double* p, auto u) {
    p[0] = 20 + 5 * u(), p[1] = 250 + 50 * u(), p[2] = 120 + 30 * u(), p[3] = 4e-5 * (1 + 0.3 * u()), p[4] = 0.8 + 0.05 * u();
  }
  static void row(int i, double* x) { x[0] = 2 * M_PI * std::pow(10, i / 10.0 - 1), x[1] = std::log(x[0]), x[2] = 1 / std::sqrt(2 * x[0]); }
  static void eval(const double* p, const double* x, double* v, double* g) {
    Complex warburg{x[2], -x[2]}, branch = (Complex{p[1], 0} + warburg * p[2]).inverse();
    Complex power = Complex{std::cos(M_PI_2 * p[4]), std::sin(M_PI_2 * p[4])} * std::exp(p[4] * x[1]);
    Complex z = (branch + power * p[3]).inverse(), ratio = z * branch;
    Complex byRct = ratio * ratio, byW = byRct * warburg, byQ = z * z * power * -1, byN = byQ * Complex{x[1], M_PI_2} * p[3];
    v[0] = p[0] + z.re, g[0] = 1, g[1] = byRct.re, g[2] = byW.re, g[3] = byQ.re, g[4] = byN.re;
    v[1] = z.im, g[5] = 0, g[6] = byRct.im, g[7] = byW.im, g[8] = byQ.im, g[9] = byN.im;
  }
};

// Weideman's rational approximation of Faddeeva's function in the upper half-plane (SIAM J. Numer. Anal. 31, 1994).
// It has no branch, so the compiler vectorises it over the rows. With 32 terms its error is under 4e-13 of |w|.
namespace weideman {
constexpr int kTerms = 32;
constexpr double kL = __builtin_sqrt(kTerms / M_SQRT2);

// These are the Fourier coefficients of (L² + t²) exp(-t²), where t = L tan(θ/2), from the first on.
constexpr auto kCoefficients = [] {
  constexpr int half = 2 * kTerms;
  std::array<double, kTerms> a{};
  for (int k = 1 - half; k < half; k++) {
    double theta = k * M_PI / half, t = kL * __builtin_tan(theta / 2);
    if (t * t > 100) continue;
    for (int n = 0; n < kTerms; n++) a[n] += (kL * kL + t * t) * __builtin_exp(-t * t) * __builtin_cos((n + 1) * theta) / (2 * half);
  }
  return a;
}();

inline Complex faddeeva(Complex z) {
  Complex inverse = Complex{kL + z.im, -z.re}.inverse(), at = Complex{kL - z.im, z.re} * inverse;
  // The coefficients are real, so dividing by (t - at)(t - conj(at)) takes two real multiplications a term.
  double twice = 2 * at.re, square = at.re * at.re + at.im * at.im, a = kCoefficients[kTerms - 1], b = kCoefficients[kTerms - 2];
#pragma GCC unroll 64
  for (int n = kTerms - 3; n >= 0; n--) {
    double next = b + twice * a;
    b = kCoefficients[n] - square * a, a = next;
  }
  return ((at * a + Complex{b, 0}) * inverse * 2 + Complex{M_2_SQRTPI / 2, 0}) * inverse;
}
}  // namespace weideman

// A Voigt line on a constant, even in sigma so that a step past zero does no harm. Its derivatives follow from w' = 2i/√π - 2zw.
struct Voigt {
  static constexpr auto name = "voigt";
  static constexpr int N = 5, NX = 1, M = 100, FITS = 1000;
  static constexpr double noise = 0.05, spread = 0.1;
  static void truth(double* p, auto u) { p[0] = 150 + 30 * u(), p[1] = 50 + 3 * u(), p[2] = 4 + u(), p[3] = 3 + u(), p[4] = 2 + u(); }
  static void row(int i, double* x) { x[0] = i; }
  static double eval(const double* p, const double* x, double* g) {
    double scale = M_SQRT1_2 / std::abs(p[2]), unit = scale * M_2_SQRTPI / 2;
    Complex z = Complex{x[0] - p[1], p[3]} * scale, w = weideman::faddeeva(z);
    Complex slope = (z * w * -2 + Complex{0, M_2_SQRTPI}) * (p[0] * unit);
    g[0] = w.re * unit, g[1] = -slope.re * scale, g[2] = -((slope * z).re + p[0] * g[0]) * (1 / p[2]), g[3] = -slope.im * scale, g[4] = 1;
    return p[0] * g[0] + p[4];
  }
};

#define WORKLOADS(X) X(Impedance) X(Voigt)
