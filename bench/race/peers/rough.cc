// rough DIR: the workloads as a real image or sensor stream has them. Of every five data sets three are clean,
// one has noise of a third of the curve's range, and one is only noise on a constant.
// Writes each workload to DIR, and prints "workload solver ns rss" for every fit.
#include "harness.h"
#include "workloads.h"

// The tolerance and the passes are those of timer/rough.go.
constexpr int kFits = 500, kPasses = 3;
constexpr double kTolerance = 1e-8;

template <class Base>
struct Rough : Base { static constexpr int FITS = kFits; };

template <class W, class One>
void report(const char* solver, const Problem<W>& p, One solve) {
  for (int f = 0; f < W::FITS; f++) {
    auto q = p.start[f];
    double least = INFINITY;
    for (int pass = 0; pass < kPasses; pass++) {
      q = p.start[f];
      auto t0 = std::chrono::steady_clock::now();
      solve(f, q.data(), kTolerance);
      least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - t0).count());
    }
    printf("%s %s %.0f %.17g\n", W::name, solver, least, p.rss(f, q));
  }
}

// The shortest and the longest workloads are left out: they are not the curves of an image or a stream.
template <class W>
void rough(const std::string& dir) {
  if constexpr (W::M > 8 && W::M <= 512) {
    auto p = make<W>();
    constexpr int m = kResiduals<W>;
    std::mt19937_64 rng(21);
    auto u = [&] { return ((rng() >> 11) + 1) * 0x1p-53; };
    auto normal = [&] { double r = std::sqrt(-2 * std::log(u())); return r * std::cos(2 * M_PI * u()); };
    for (int f = 0; f < W::FITS; f++) {
      if (f % 5 < 3) continue;
      double* y = &p.y[size_t(f) * m];
      double low = *std::min_element(y, y + m), noise = f % 5 == 3 ? (*std::max_element(y, y + m) - low) / 3 : W::noise;
      for (int i = 0; i < m; i++) y[i] = (f % 5 == 3 ? y[i] : low) + noise * normal();
      p.best[f] = m * noise * noise;  // the scale of TinySolver's absolute tolerance
    }
    save(p, dir);
    report("TinySolver", p, tinySolver(p));
    report("MINPACK", p, minpack(p));
  }
}

int main(int argc, char** argv) {
  if (argc < 2) return fprintf(stderr, "usage: rough DIR\n"), 2;
#define RUN(W) rough<Rough<W>>(argv[1]);
  WORKLOADS(RUN)
}
