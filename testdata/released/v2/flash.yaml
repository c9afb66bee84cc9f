data: [t, irf, y]
parameters:
  a: {}
  k: {start: 1, min: 0}
  delay: 0.02
model: y ~ a*expconv(irf, t, k, delay)
