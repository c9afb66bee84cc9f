data: [t, y, s, spare]
inputs: [from, slowest, fastest]
parameters:
  a: {}
  median: {start: 1, min: slowest, max: sqrt(fastest)}
  c: {max: median(y)}
model: y ~ a*exp(-median*t) + c + 1e-3*cos(t) + 1e-3*log(t)
sigma: s
where: t > from
missing: skip
