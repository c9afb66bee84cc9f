name: decay
description: Exponential decay over a constant background.
data: [x, y]
parameters:
  a: {}
  k: {start: 3/max(x), min: 0}
  c: {}
model: y ~ a*exp(-k*x) + c
derived:
  half_life: log(2)/k
