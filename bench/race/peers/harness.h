// Makes a workload, writes it for the Go side, and times the C and C++ peers on it.
//
// A workload is a type with:
//   name, N (parameters), NX (predictor columns), M (rows), FITS, noise, spread
//   truth(p, u)    the true parameters of one fit; u() is uniform on [-1, 1]
//   row(i, x)      the predictors of row i, shared by all fits
//   eval(p, x, g)  the model's value, and its hand-written gradient in g
// A workload with several outputs also has NY, and its eval(p, x, v, g) gives a value and a gradient for each.
#pragma once
#include <ceres/tiny_solver.h>
#include <cminpack.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <random>
#include <span>
#include <string>
#include <vector>

// A solver is good enough when 99% of its fits end within kCostTolerance of the least known sum of squares.
constexpr double kCostTolerance = 1e-8, kShare = 0.99;
constexpr double kLadder[] = {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-12, 1e-14};
// The tightest useful tolerance: a sum of squares cannot show a smaller change.
constexpr double kTightest[] = {1e-15};
using Ladder = std::span<const double>;

template <class W>
constexpr int kOutputs = [] { if constexpr (requires { W::NY; }) return W::NY; else return 1; }();
template <class W>
constexpr int kResiduals = W::M * kOutputs<W>;

template <class W>
struct Problem {
  using Vec = std::array<double, W::N>;
  std::vector<double> x, y, best;  // x by column, y by fit and then by output
  std::vector<Vec> start, truth;

  void value(const double* p, int i, double* v, double* g) const {
    double row[W::NX];
    for (int c = 0; c < W::NX; c++) row[c] = x[c * W::M + i];
    if constexpr (kOutputs<W> == 1) *v = W::eval(p, row, g);
    else W::eval(p, row, v, g);
  }
  // Residuals, the column-major Jacobian, or both. A null output costs nothing.
  template <bool R, bool J>
  void fill(int fit, const double* p, double* r, double* jac) const {
    Vec q;
    std::copy_n(p, W::N, q.begin());
    for (int i = 0; i < W::M; i++) {
      double v[kOutputs<W>], g[kOutputs<W> * W::N];
      value(q.data(), i, v, g);
      for (int o = 0; o < kOutputs<W>; o++) {
        if (R) r[o * W::M + i] = v[o] - y[size_t(fit) * kResiduals<W> + o * W::M + i];
        if (J) for (int j = 0; j < W::N; j++) jac[size_t(j) * kResiduals<W> + o * W::M + i] = g[o * W::N + j];
      }
    }
  }
  double rss(int fit, const Vec& p) const {
    std::vector<double> r(kResiduals<W>);
    fill<true, false>(fit, p.data(), r.data(), nullptr);
    double s = 0;
    for (double v : r) s += v * v;
    return s;
  }
};

// Ceres' TinySolver with every size fixed at compile time where the stack allows it.
template <class W>
struct Tiny {
  using Scalar = double;
  enum { NUM_RESIDUALS = W::M <= 512 ? kResiduals<W> : Eigen::Dynamic, NUM_PARAMETERS = W::N };
  const Problem<W>& problem;
  int fit = 0;
  int NumResiduals() const { return kResiduals<W>; }
  bool operator()(const double* p, double* r, double* jac) const {
    if (jac) problem.template fill<true, true>(fit, p, r, jac);
    else problem.template fill<true, false>(fit, p, r, nullptr);
    return true;
  }
};

template <class W>
auto tinySolver(const Problem<W>& problem) {
  return [&problem, f = Tiny<W>{problem}, s = ceres::TinySolver<Tiny<W>>()](int fit, double* p, double tol) mutable {
    f.fit = fit;
    s.options.function_tolerance = tol * problem.best[fit];  // its test is absolute
    s.options.parameter_tolerance = s.options.gradient_tolerance = 1e-14;
    s.options.max_num_iterations = 200;
    Eigen::Matrix<double, W::N, 1> v(p);
    s.Solve(f, &v);
    std::copy_n(v.data(), W::N, p);
  };
}

// MINPACK's lmder, the solver behind SciPy's curve_fit, with its work space reused.
template <class W>
auto minpack(const Problem<W>& problem) {
  struct Call { const Problem<W>* problem; int fit; };
  return [&problem, w = std::vector<double>(size_t(kResiduals<W>) * (W::N + 2))](int fit, double* p, double tol) mutable {
    Call call{&problem, fit};
    auto fn = [](void* c, int, int, const double* q, double* r, double* jac, int, int flag) {
      auto* call = static_cast<Call*>(c);
      if (flag == 1) call->problem->template fill<true, false>(call->fit, q, r, nullptr);
      else call->problem->template fill<false, true>(call->fit, q, nullptr, jac);
      return 0;
    };
    double diag[W::N], qtf[W::N], a[W::N], b[W::N], c[W::N];
    int pivot[W::N], nfev, njev;
    constexpr int m = kResiduals<W>;
    lmder(fn, &call, m, W::N, p, &w[0], &w[2 * m], m, tol, 1e-15, 0, 1000, diag, 1, 100, 0, &nfev, &njev,
          pivot, qtf, a, b, c, &w[m]);
  };
}

template <class W>
Problem<W> make() {
  std::mt19937_64 rng(20);
  auto u = [&] { return (rng() >> 11) * 0x1p-52 - 1; };
  auto normal = [&] { double r = std::sqrt(-2 * std::log((1 - u()) / 2)); return r * std::cos(M_PI * u()); };
  Problem<W> p;
  p.x.resize(W::NX * W::M);
  for (int i = 0; i < W::M; i++) {
    double row[W::NX];
    W::row(i, row);
    for (int c = 0; c < W::NX; c++) p.x[c * W::M + i] = row[c];
  }
  p.start.resize(W::FITS), p.truth.resize(W::FITS);
  for (int f = 0; f < W::FITS; f++) {
    W::truth(p.truth[f].data(), u);
    for (int j = 0; j < W::N; j++) p.start[f][j] = p.truth[f][j] * (1 + W::spread * u());
    double v[kOutputs<W>], g[kOutputs<W> * W::N];
    for (int i = 0; i < kResiduals<W>; i++) {
      p.value(p.truth[f].data(), i % W::M, v, g);
      p.y.push_back(v[i / W::M] + W::noise * normal());
    }
  }
  auto solve = minpack(p);
  for (int f = 0; f < W::FITS; f++) {
    auto q = p.truth[f];
    solve(f, q.data(), 1e-15);
    p.best.push_back(p.rss(f, q));
  }
  return p;
}

// File: int64 fits, rows, predictors, parameters; then float64 x, y, starts, least sums of squares.
template <class W>
void save(const Problem<W>& p, const std::string& dir) {
  FILE* f = fopen((dir + "/" + W::name + ".bin").c_str(), "wb");
  if (!f) perror(dir.c_str()), exit(2);
  int64_t head[] = {W::FITS, W::M, W::NX, W::N};
  fwrite(head, 8, 4, f), fwrite(p.x.data(), 8, p.x.size(), f), fwrite(p.y.data(), 8, p.y.size(), f);
  fwrite(p.start.data(), 8 * W::N, W::FITS, f), fwrite(p.best.data(), 8, W::FITS, f);
  fclose(f);
}

// Prints the time per fit at the loosest tolerance that is good enough: the best of 7 passes.
template <class W, class One>
void measure(const char* solver, const Problem<W>& p, Ladder ladder, One solve) {
  auto solveAll = [&](auto& out, double tol) { for (int f = 0; f < W::FITS; f++) solve(f, out[f].data(), tol); };
  for (double tol : ladder) {
    auto out = p.start;
    solveAll(out, tol);
    int good = 0;
    for (int f = 0; f < W::FITS; f++) good += p.rss(f, out[f]) <= p.best[f] * (1 + kCostTolerance);
    if (good < kShare * W::FITS) continue;
    double least = INFINITY;
    for (int pass = 0; pass < 7; pass++) {
      out = p.start;
      auto t0 = std::chrono::steady_clock::now();
      solveAll(out, tol);
      least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - t0).count());
    }
    printf("%s %d %s %.0f\n", W::name, W::M, solver, least / W::FITS);
    return;
  }
  printf("%s %d %s inf\n", W::name, W::M, solver);
}

template <class W>
void race(const std::string& dir, Ladder ladder) {
  auto p = make<W>();
  save(p, dir);
  measure("TinySolver", p, ladder, tinySolver(p));
  measure("MINPACK", p, ladder, minpack(p));
}
