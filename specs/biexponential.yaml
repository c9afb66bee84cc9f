name: biexponential
description: Two exponential decays over a constant background. The first starts as the faster, and usually stays so.
data: [x, y]
parameters:
  a1: {}
  k1: decay_fast(x, y)
  a2: {}
  k2: decay_slow(x, y)
  c: {}
  # The origin is zero, unless the data lie so far from there that exp could overflow.
  x0:
    start: if(abs(min(x)) > 2*(max(x) - min(x)), min(x), 0)
    fixed: true
model: y ~ a1*exp(-k1*(x - x0)) + a2*exp(-k2*(x - x0)) + c
derived:
  half_life_fast: log(2)/max(k1, k2)
  half_life_slow: log(2)/min(k1, k2)
  fraction_fast: if(k1 > k2, a1, a2)/(a1 + a2)
