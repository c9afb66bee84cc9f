parameters:
  a: 1
  k: 1
model: y ~ a*exp(-k*t)
