data: [t, y, t]
constants:
  k: 2
parameters:
  a: 1
  k: 1
  a: 2
model: y ~ a*exp(-k*t)
sigma: k
