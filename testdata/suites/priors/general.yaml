data: [x, y]
inputs: [usual, spread]
parameters: {a: 4, k: {start: 1, min: 0}, c: 1}
objective: 50*(a*exp(-k*x) + c - y)^2
priors:
  - log(k) ~ normal(log(usual), spread)
  - a + c ~ normal(6, 0.5)
