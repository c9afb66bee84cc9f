data: [t, y]
parameters:
  a: 1
  k: 1
model: y ~ a*exp(-k*t)
sigma: 1 - 1
sigma_x: {T: 0.1, t: -1, t: 2}
