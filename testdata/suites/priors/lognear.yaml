data: [x, y]
parameters: {a: 4, k: {start: 1, min: 0}, c: 1}
model: y ~ a*exp(-k*x) + c
sigma: 0.1
priors: ["log(k) ~ normal(log(0.6), 0.3)"]
