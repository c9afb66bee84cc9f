data: [x, y]
parameters:
  c: {size: 18}
  k: 1
model: y ~ exp(-k*x)*poly(x, c)
sigma: 0.1
priors:
  - c ~ normal(0, 2)
  - k ~ normal(1, 0.1)
