// The workloads. Each has a spec of the same name beside this file, with the same parameter and column order.
#pragma once
#include <cmath>
using std::exp, std::log, std::sqrt, std::sin, std::cos, std::erf;

struct Power {
  static constexpr auto name = "power";
  static constexpr int N = 2, NX = 1, M = 10, FITS = 2000;
  static constexpr double noise = 0.2, spread = 0.3;
  static void truth(double* p, auto u) { p[0] = 3 + u(), p[1] = 1.4 + 0.3 * u(); }
  static void row(int i, double* x) { x[0] = 1 + i; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T l = log(x[0]);
    g[0] = exp(p[1] * l), g[1] = p[0] * g[0] * l;
    return p[0] * g[0];
  }
};

// The spec has bounds, which no answer reaches. The peers take none, and are spared their cost.
struct Recovery {
  static constexpr auto name = "recovery";
  static constexpr int N = 3, NX = 1, M = 12, FITS = 2000;
  static constexpr double noise = 1, spread = 0.25;
  static void truth(double* p, auto u) { p[0] = 100 + 20 * u(), p[1] = 1.5 + 0.2 * u(), p[2] = 1 + 0.3 * u(); }
  static void row(int i, double* x) { x[0] = 0.05 * std::pow(1.55, i); }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T k = 1 / p[2], e = exp(-k * x[0]);
    g[0] = 1 - p[1] * e, g[1] = -p[0] * e, g[2] = g[1] * p[1] * k * k * x[0];
    return p[0] * g[0];
  }
};

struct Growth {
  static constexpr auto name = "growth";
  static constexpr int N = 3, NX = 1, M = 20, FITS = 2000;
  static constexpr double noise = 1.5, spread = 0.25;
  static void truth(double* p, auto u) { p[0] = 100 + 20 * u(), p[1] = 0.6 + 0.15 * u(), p[2] = 9 + 2 * u(); }
  static void row(int i, double* x) { x[0] = i; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T d = x[0] - p[2], e = exp(-p[1] * d), s = 1 / (1 + e), k = p[0] * s * s * e;
    g[0] = s, g[1] = k * d, g[2] = -k * p[1];
    return p[0] * s;
  }
};

// The distance from the origin to a circle, in the direction whose cosine and sine are given.
struct Circle {
  static constexpr auto name = "circle";
  static constexpr int N = 3, NX = 2, M = 36, FITS = 2000;
  static constexpr double noise = 0.02, spread = 0.25;
  static void truth(double* p, auto u) { p[0] = 2 + u(), p[1] = -2 + u(), p[2] = 10 + u(); }
  static void row(int i, double* x) { x[0] = cos(2 * M_PI * i / M), x[1] = sin(2 * M_PI * i / M); }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T a = p[0] * x[1] - p[1] * x[0], d = sqrt(p[2] * p[2] - a * a), inv = 1 / d, k = a * inv;
    g[0] = x[0] - k * x[1], g[1] = x[1] + k * x[0], g[2] = p[2] * inv;
    return p[0] * x[0] + p[1] * x[1] + d;
  }
};

struct Lorentz {
  static constexpr auto name = "lorentz";
  static constexpr int N = 4, NX = 1, M = 50, FITS = 2000;
  static constexpr double noise = 0.2, spread = 0.12;
  static void truth(double* p, auto u) { p[0] = 10 + 2 * u(), p[1] = 25 + 3 * u(), p[2] = 5 + u(), p[3] = 2 + u(); }
  static void row(int i, double* x) { x[0] = i; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T inv = 1 / p[2], z = (x[0] - p[1]) * inv, s = 1 / (1 + z * z);
    g[0] = s, g[1] = 2 * p[0] * inv * s * s * z, g[2] = g[1] * z, g[3] = T{} + 1;
    return p[0] * s + p[3];
  }
};

struct Rational {
  static constexpr auto name = "rational";
  static constexpr int N = 5, NX = 1, M = 75, FITS = 1000;
  static constexpr double noise = 0.02, spread = 0.2;
  static void truth(double* p, auto u) { p[0] = 2 + 0.5 * u(), p[1] = 3 + u(), p[2] = 1 + 0.3 * u(), p[3] = -0.6 + 0.1 * u(), p[4] = 0.4 + 0.05 * u(); }
  static void row(int i, double* x) { x[0] = -4 + 12.0 * i / M; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T d = 1 / (1 + x[0] * (p[3] + x[0] * p[4])), v = (p[0] + x[0] * (p[1] + x[0] * p[2])) * d;
    g[0] = d, g[1] = x[0] * d, g[2] = x[0] * g[1], g[3] = -v * g[1], g[4] = -v * g[2];
    return v;
  }
};

struct Stretched {
  static constexpr auto name = "stretched";
  static constexpr int N = 4, NX = 1, M = 128, FITS = 1000;
  static constexpr double noise = 0.05, spread = 0.25;
  static void truth(double* p, auto u) { p[0] = 10 + 2 * u(), p[1] = 2 + 0.5 * u(), p[2] = 0.7 + 0.1 * u(), p[3] = 1 + 0.3 * u(); }
  static void row(int i, double* x) { x[0] = 0.1 * (i + 1); }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T inv = 1 / p[1], l = log(x[0] * inv), z = exp(p[2] * l), e = exp(-z), k = p[0] * e * z;
    g[0] = e, g[1] = k * p[2] * inv, g[2] = -k * l, g[3] = T{} + 1;
    return p[0] * e + p[3];
  }
};

struct Doublet {
  static constexpr auto name = "doublet";
  static constexpr int N = 7, NX = 1, M = 500, FITS = 200;
  static constexpr double noise = 0.2, spread = 0.15;
  static void truth(double* p, auto u) { p[0] = 10 + 2 * u(), p[1] = -2 + 0.3 * u(), p[2] = 1 + 0.2 * u(), p[3] = 6 + u(), p[4] = 2 + 0.3 * u(), p[5] = 1.4 + 0.2 * u(), p[6] = 2 + u(); }
  static void row(int i, double* x) { x[0] = -10 + 20.0 * i / M; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T i1 = 1 / p[2], z1 = (x[0] - p[1]) * i1, e1 = exp(-0.5 * z1 * z1);
    T i2 = 1 / p[5], z2 = (x[0] - p[4]) * i2, e2 = exp(-0.5 * z2 * z2);
    g[0] = e1, g[1] = p[0] * i1 * e1 * z1, g[2] = g[1] * z1;
    g[3] = e2, g[4] = p[3] * i2 * e2 * z2, g[5] = g[4] * z2, g[6] = T{} + 1;
    return p[0] * e1 + p[3] * e2 + p[6];
  }
};

struct Edge {
  static constexpr auto name = "edge";
  static constexpr int N = 4, NX = 1, M = 2000, FITS = 50;
  static constexpr double noise = 0.5, spread = 0.2;
  static void truth(double* p, auto u) { p[0] = 20 + 4 * u(), p[1] = 5 + u(), p[2] = 1.5 + 0.3 * u(), p[3] = 30 + 5 * u(); }
  static void row(int i, double* x) { x[0] = 10.0 * i / M; }
  template <class T> static T eval(const T* p, const T* x, T* g) {
    T inv = 1 / p[2], z = (x[0] - p[1]) * inv;
    g[0] = erf(z), g[1] = -M_2_SQRTPI * p[0] * inv * exp(-z * z), g[2] = g[1] * z, g[3] = T{} + 1;
    return p[0] * g[0] + p[3];
  }
};

#define WORKLOADS(X) X(Power) X(Recovery) X(Growth) X(Circle) X(Lorentz) X(Rational) X(Stretched) X(Doublet) X(Edge)
