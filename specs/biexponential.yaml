name: biexponential
description: Two exponential decays over a constant background. The first starts as the faster, and usually stays so.
data: [x, y]
parameters:
  a1: {}
  # How soon y leaves its earliest value.
  k1:
    start: 1/(min(if(x > min(x) && abs(y - argmin(y, x)) > (max(y) - min(y))/8, x, max(x))) - min(x))
  a2: {}
  # How late it is still away from its final value.
  k2:
    start: 2/max(6/k1, max(if(abs(y - argmax(y, x)) > (max(y) - min(y))/8, x - min(x), 0)))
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
