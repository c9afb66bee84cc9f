data: [x, y]
inputs: {last: {size: 3}, spread: {size: [3, 3]}}
parameters: {a: 1, k: 1, p: {size: 2}}
model: y ~ a*exp(-k*x) + p[0] + p[1]*x
priors:
  - a
  - a ~ 3
  - a ~ cauchy(0, 1)
  - a ~ normal(1)
  - a*x ~ normal(0, 1)
  - a ~ normal(k, 1)
  - a ~ normal(mean(y), 1)
  - 2 ~ normal(0, 1)
  - a ~ normal(0, -1)
  - p ~ normal(last, 1)
  - p ~ normal(0, spread)
  - p ~ normal(0, [[1, 2], [2, 1]])
