data: [x, y]
inputs: [usual, spread]
parameters: {a: 4, k: {start: 1, min: 0}, c: 1}
model: y ~ a*exp(-k*x) + c
sigma: 0.1
priors:
  - log(k) ~ normal(log(usual), spread)
  - a + c ~ normal(6, 0.5)
